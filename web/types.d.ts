// The documents of the API, as far as the page reads them, and what its modules share.

declare const Chart: typeof import("chart.js").Chart;

/** JSON whose shape the server judges, such as a spec as it is being typed. */
type Json = any;
type Child = Node | string | number | false | null | undefined | Child[];
type Status = "queued" | "running" | "succeeded" | "failed" | "cancelled";
type Row = Record<string, Json>;

/** What a view gets. The signal fires when the user leaves it. */
interface Page {
  root: HTMLElement;
  id: string;
  query: URLSearchParams;
  signal: AbortSignal;
}

interface Choice {
  name: string;
  title: string;
  description?: string | null;
}

interface Schema {
  title: string;
  description: string;
  type?: string | string[];
  properties?: Record<string, Schema>;
  anyOf?: Schema[];
  "x-null-is-off"?: boolean;
  "x-by-region"?: boolean;
  items?: Schema;
  additionalProperties?: Schema;
  "x-kind": string;
  "x-choices"?: Choice[];
  "x-applies-to"?: string[];
  "x-algorithms"?: string[];
  "x-combinations"?: Combination[];
  "x-elements"?: Record<string, { domains: string[]; grading: boolean; pressure: string[] }>;
}

interface Combination {
  problem: string;
  dimension: number;
  element: string;
  algorithm: string;
}

interface Fault {
  pointer: string;
  detail: string;
}

interface Example {
  name: string;
  title: string;
  description: string;
  spec: Json;
}

interface Caller {
  name: string;
  admin: boolean;
  login: boolean;
  version: string;
  limits: Record<string, number>;
}

/** What jobs and studies have in common. */
interface Work {
  id: number;
  name: string | null;
  owner: string;
  status: Status;
  created: string;
}

interface Job extends Work {
  study: number | null;
  queue_position: number | null;
  waiting: string | null;
  spec: Json;
  /** Absent from jobs that an earlier version stored. */
  settings?: string[];
  started: string | null;
  attempts: number;
  seconds: number | null;
  peak_memory_mb: number | null;
  warnings: string[];
  /** Absent from jobs that an earlier version stored. */
  doubts?: { code: string; message: string }[];
  error: { code: string; message: string } | null;
  levels: Row[];
  outputs: Json;
  has_solution: boolean;
  has_matrices: boolean;
}

interface ErrorBar {
  value: number | null;
  extrapolated: number | null;
  estimate: number | null;
  order: number | null;
  note?: string;
}

interface Study extends Work {
  base: Json;
  vary: Record<string, Json>;
  progress: Record<Status | "total", number>;
}

/** A boundary or a region. */
interface Group {
  name: string | null;
  tag: number | null;
}

/** A run of facets between sharp corners. */
interface Side {
  shape: "flat" | "curved" | "free" | "rest";
  /** Seen from outside they turn anticlockwise; in 2D the domain is on their left. */
  facets: number[][];
  /** More than are drawn, if it was thinned. */
  facet_count: number;
  measure: number;
  test: string | null;
  normal?: number[];
  curve?: Json;
}

interface CoarseMesh {
  dimension: number;
  vertices: number[][];
  cells: number[][];
  /** More than are drawn, if it was thinned. */
  cell_count: number;
  /** If some are left out: the number that a spec gives each vertex. */
  vertex_numbers?: number[];
  has_curves: boolean;
  boundaries: (Group & { facets: number[][] })[];
  regions: (Group & { cells: number[] })[];
  sides: Side[];
}

interface Upload {
  id: number;
  name: string | null;
  dimension: number;
  cells: number;
  boundaries: Group[];
  warnings: string[];
}

interface Validation {
  spec: Json;
  unknowns: number;
  memory_mb: number;
  warnings?: string[];
  jobs?: number;
  values?: Record<string, Json[]>;
  quantities?: string[];
  mesh?: CoarseMesh;
}

/** Each value is `offset + scale * x`, for the x in `float32`, which is in base64. */
interface Packed {
  offset: number;
  scale: number;
  float32: string;
}

interface PackedField {
  components: Packed[];
  misfit?: Packed;
  error?: Packed;
}

type FieldName = "points" | "u" | "p" | "psi" | "stress";

interface Detail extends Partial<Record<FieldName, PackedField>> {
  level: number | null;
  nodes_per_cell: number;
  cells: string;
  outer_sides?: string;
  regions?: { names: string[]; of_cells: Packed };
}

interface Sample {
  /** Absent from samples that an earlier version stored. */
  detail?: Detail;
  level: number;
  dimension: number;
  points: number[][];
  triangles: number[][];
  u: number[][];
  p: (number | null)[];
}

interface Point {
  x: number;
  y: number;
}
