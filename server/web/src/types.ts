// The parts of openapi.yaml that the page reads.
export type Vec = [number, number, number];
export interface Plane { normal: Vec; offset_mm: number }
export interface Box { min: Vec; max: Vec }
export interface Warning { code: string; detail: string }
export interface Problem { code: string; detail: string; errors?: { pointer: string; detail: string }[] }
export interface MeshSummary { id: string; format: string; triangles: number; bounds: Box; warnings: Warning[] }

export interface Totals {
    cuts: number; removal: number; cycle_min: number; total_min: number; dust_mm3: number;
    milling: { minutes: number; speedup: number };
    /** A plan of release 0.1.0 has none of these. */
    excess_mm3?: number; cleared?: number; to_shape_min?: number; stock_max_mm?: number;
}

export interface Status {
    id: string; reference: string | null; state: string; progress: number; created_at: string;
    totals: Totals | null; error: Problem | null;
}

export interface Cut extends Plane {
    number: number; method: string; tilt_deg: number; rotation_deg: number; width_mm: number; offcut_kg: number;
    offcut_fate: string; cycle_min: number; elapsed_min: number; removal: number;
}

export interface Round {
    number: number; kerfs: number; fins: number; offcuts: { offcut_kg: number; offcut_fate: string }[];
    cycle_min: number; hand_min: number; cleared: number;
}

export interface Operation {
    type: string; cycle_min: number; excess_mm3?: number; cuts?: Cut[]; passes?: number; path_mm?: number; direction_deg?: number;
    rounds?: Round[]; stock_left?: { mean_mm: number }; farthest_corner?: { saved_total_min: number } | null;
}

export interface Machine {
    name: string;
    motor: { diameter_mm: number; length_mm: number } | null;
    guard: { thickness_mm: number; margin_mm: number } | null;
    posts: { linuxcnc: { axes: Record<string, { letter: string | null; sign: number; offset: number }> } };
}

export interface Job {
    target: { mesh?: string };
    saw: { diameter_mm: number; kerf_mm: number; flange_diameter_mm: number; flange_thickness_mm: number };
    milling: { diameter_mm: number; length_mm: number };
    machine: Machine;
}

export interface Finding { kind: string; severity: string; line: number; point: Vec; depth_mm: number; detail: string }
export interface Verification { sound: boolean; findings: Finding[] }

export interface Plan {
    job: Job; totals: Totals; warnings: Warning[]; operations: Operation[]; verification?: Verification;
    blank: { bounds: Box; faces: Plane[] };
    target: { transform: number[][]; envelope: { center?: Vec; radius_mm?: number; semi_axes?: Vec[] } };
}
