// What the program writes into a page, and the part of Chart.js that the scripts use.

interface Axis {
  label: string;
  scale: "linear" | "log";
  categories?: string[];
}

interface Point {
  x: number | null;
  y: number | null;
  low?: number | null;
  high?: number | null;
}

interface Series {
  name: string;
  source: "ours" | "paper";
  points: Point[];
}

interface Threshold {
  name: string;
  x: number;
  value?: string;
}

interface Figure {
  type: "figure";
  title: string;
  note?: string;
  csv: string;
  x: Axis;
  y: Axis;
  mark: "lines" | "bars" | "stacked-bars";
  series: Series[];
  thresholds?: Threshold[];
}

interface Table {
  type: "table";
  title: string;
  note: string;
  csv?: string;
  style: "text" | "code" | "grid";
  head: string[];
  rows: [text: string, tone: string][][];
}

interface Tree {
  type: "tree";
  title: string;
  note: string;
  levels: string[];
  vertices: { label: string; parent: number | null; marked: boolean }[];
}

interface Section {
  title: string;
  paragraphs: string[];
  pictures: (Figure | Table | Tree)[];
}

interface Remark {
  kind: "state" | "observation" | "log";
  round: number;
  node: number;
  text: string;
}

interface Run {
  roundMs: number; // 0 unless a round is a slice of time
  violation: number | null;
  processes: { id: number; roles: string }[];
  rumors: string[];
  kinds: string[];
  bodies: string[];
  remarks: Remark[];
  leftOut: Remark[];
  whyNoStates: string;
}

interface BuiltScale {
  min: number;
  max: number;
  width: number;
  ticks: { value: number }[];
}

declare class Chart {
  static defaults: { color: string; borderColor: string; font: { family: string } };
  constructor(canvas: HTMLCanvasElement, configuration: object);
  ctx: CanvasRenderingContext2D;
  chartArea: { top: number; bottom: number; right: number };
  data: { datasets: { data: Point[]; borderColor: string }[] };
  scales: Record<"x" | "y", { getPixelForValue(value: number): number }>;
  getDatasetMeta(index: number): { data: { x: number }[] };
  isDatasetVisible(index: number): boolean;
  destroy(): void;
}
