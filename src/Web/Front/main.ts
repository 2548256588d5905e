import "uplot/dist/uPlot.min.css";
import { openConsole } from "./console";
import "./console.css";
import { openReport } from "./report";
import type { Playback } from "./types";

const playback = document.getElementById("reel");
if (playback) addEventListener("DOMContentLoaded", () => openReport(JSON.parse(playback.textContent) as Playback));
else void openConsole();
