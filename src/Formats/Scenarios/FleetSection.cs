using SwarmControl.Engine.Models;
using SwarmControl.Engine.Scenarios;
using SwarmControl.Formats.Coordinates;
using SwarmControl.Formats.Json;
using SwarmControl.Formats.Reporting;

namespace SwarmControl.Formats.Scenarios;

internal static class FleetSection
{
    public static Fleet Read(Setting fleet, Places places)
    {
        var listed = fleet.Find("drones")?.Items ?? [];
        var count = (int)(listed.Count > 0 ? fleet.Find("count")?.Number ?? listed.Count : fleet["count"].Number);
        if (count < listed.Count)
            throw fleet["count"].Error($"is {count}, but fleet.drones lists {listed.Count}");

        // The schema gives the fleet every one of these figures.
        var standard = Amend(new Drone("", 0, 0, 0, 0, 0, 0, PowerModel.Default), fleet);
        var drones = Enumerable
            .Range(0, count)
            .Select(i =>
                i < listed.Count
                    ? Amend(standard, listed[i]) with
                    {
                        Id = listed[i].Find("id")?.Text ?? $"d{i + 1}",
                        Pad = listed[i].Find("pad") is { } pad ? places.Read(pad) : null,
                        SystemId = (int?)listed[i].Find("system_id")?.Number,
                    }
                    : standard with
                    {
                        Id = $"d{i + 1}",
                    }
            )
            .ToList();
        if (drones.CountBy(drone => drone.Id).FirstOrDefault(id => id.Value > 1).Key is { } twice)
            throw fleet["drones"].Error($"has two drones called \"{twice}\"");
        if (
            drones.CountBy(drone => drone.SystemId ?? 0).FirstOrDefault(id => id is { Key: > 0, Value: > 1 }).Key
            is > 0
                and var shared
        )
        {
            throw fleet["drones"].Error($"has two drones with the system_id {shared}");
        }

        return new Fleet(
            standard,
            drones,
            fleet["motion"].Text == "ideal" ? Motion.Ideal : Motion.Flyable,
            fleet["contingency"].Number,
            fleet["failsafe_s"].Number,
            Enum.Parse<LostLink>(fleet["lost_link"].Text!, ignoreCase: true)
        );
    }

    private static Drone Amend(Drone drone, Setting keys) =>
        drone with
        {
            MaxSpeedMps = keys.Find("max_speed_mps")?.Number ?? drone.MaxSpeedMps,
            MaxAccelMps2 = keys.Find("max_accel_mps2")?.Number ?? drone.MaxAccelMps2,
            MaxClimbMps = keys.Find("max_climb_mps")?.Number ?? drone.MaxClimbMps,
            BatteryJ = (keys.Find("battery_wh")?.Number * Figures.JoulesPerWh) ?? drone.BatteryJ,
            Reserve = keys.Find("reserve")?.Number ?? drone.Reserve,
            SwapS = keys.Find("swap_s")?.Number ?? drone.SwapS,
            Power = keys.Find("power") is { } power ? Amend(drone.Power, power) : drone.Power,
        };

    private static PowerModel Amend(PowerModel model, Setting keys)
    {
        var frame = model.Airframe;
        var amended = new Airframe(
            keys.Find("weight_n")?.Number ?? frame.WeightN,
            keys.Find("air_density_kg_m3")?.Number ?? frame.AirDensityKgM3,
            keys.Find("rotor_area_m2")?.Number ?? frame.RotorAreaM2,
            keys.Find("tip_speed_mps")?.Number ?? frame.TipSpeedMps,
            keys.Find("rotor_solidity")?.Number ?? frame.RotorSolidity,
            keys.Find("profile_drag")?.Number ?? frame.ProfileDrag,
            keys.Find("fuselage_drag")?.Number ?? frame.FuselageDrag,
            keys.Find("induced_correction")?.Number ?? frame.InducedCorrection,
            keys.Find("induced_speed_mps")?.Number ?? frame.InducedSpeedMps,
            keys.Find("payload_w")?.Number ?? frame.PayloadW
        );
        return amended == frame ? model : new PowerModel(amended);
    }
}
