import "uplot/dist/uPlot.min.css";
import { openConsole } from "./console";
import "./console.css";
import { openReport } from "./report";
import type { Reel } from "./types";

const reel = document.getElementById("reel");
if (reel) addEventListener("DOMContentLoaded", () => openReport(JSON.parse(reel.textContent) as Reel));
else void openConsole();
