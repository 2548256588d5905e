import uPlot from "uplot";
import { clock, palette } from "./dom";
import type { Moment } from "./types";

/** One figure over time, as steps from zero. */
export class Trend {
  private readonly plot: uPlot;

  constructor(
    parent: HTMLElement,
    private readonly figure: (moment: Moment) => number | null,
    top?: number,
  ) {
    const colours = palette();
    const axis = {
      stroke: colours.quiet,
      grid: { stroke: colours.line, width: 1 },
      ticks: { show: false },
      font: "11px system-ui",
    };
    const size = () => ({ width: parent.clientWidth, height: 104 });
    const options: uPlot.Options = {
      ...size(),
      legend: { show: false },
      cursor: { show: false },
      padding: [8, 14, 0, 0],
      scales: { x: { time: false }, y: { range: (_, __, most) => [0, top ?? Math.max(1, most * 1.1)] } },
      axes: [
        {
          ...axis,
          size: 22,
          incrs: [1, 5, 10, 30, 60, 120, 300, 600, 1800, 3600, 7200, 21600, 86400],
          values: (_, times) => times.map(clock),
        },
        { ...axis, size: 38, space: 22 },
      ],
      series: [
        {},
        {
          stroke: colours.drone,
          width: 1.5,
          spanGaps: true,
          points: { show: false },
          paths: uPlot.paths.stepped?.({ align: 1 }),
        },
      ],
    };
    this.plot = new uPlot(options, [[], []], parent);
    new ResizeObserver(() => this.plot.setSize(size())).observe(parent);
  }

  show(history: Moment[]): void {
    this.plot.setData([history.map(([t]) => t), history.map(this.figure)]);
  }
}
