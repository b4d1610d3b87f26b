// The moves of a posted LinuxCNC program, and the head that makes them.
import * as three from "three";
import type { Job } from "./types";
import { paint } from "./viewer";

/** X, Y, Z, tilt and rotation. */
export type Pose = number[];

export interface Move { to: Pose; isFeed: boolean; isMill: boolean }

/** A block cut, or a whole operation of another kind. */
export interface Stage { label: string; operation: number; cut?: number; moves: Move[] }

export function readStages(program: string, job: Job): Stage[] {
    const axes = [..."xyzac"].map((name) => ({ name, ...job.machine.posts.linuxcnc.axes[name] }));
    const stages: Stage[] = [];
    let at: Pose = [0, 0, 0, 0, 0], operation = 0, isMill = false;
    for (const line of program.split("\n")) {
        const opens = /^\(op (\d+) (\w+)\)/.exec(line), cut = /^\(cut (\d+)\)/.exec(line);
        operation = opens ? Number(opens[1]) : operation;
        isMill = /^T\d M6/.test(line) ? line[1] === "2" : isMill;
        if (opens && opens[2] !== "block") stages.push({ label: `Operation ${operation}: ${opens[2]}`, operation, moves: [] });
        if (cut) stages.push({ label: `Cut ${cut[1]}`, operation, cut: Number(cut[1]), moves: [] });
        if (!/^G[01] /.test(line)) continue;
        const found = new Map(line.split(" ").map((word) => [word[0], Number(word.slice(1))]));
        at = axes.map(({ name, letter, sign, offset }, index) => {
            const value = found.get((letter ?? name).toUpperCase());
            return value === undefined ? at[index] : (value - offset) * sign;
        });
        stages[stages.length - 1]?.moves.push({ to: at, isFeed: line[1] === "1", isMill });
    }
    return stages;
}

export function feedLines(stage: Stage): three.Object3D {
    const points = stage.moves.flatMap((move, index) => move.isFeed && index ? [stage.moves[index - 1].to, move.to] : []);
    return new three.LineSegments(new three.BufferGeometry().setFromPoints(points.map(([x, y, z]) => new three.Vector3(x, y, z))),
        new three.LineBasicMaterial({ color: 0x2b7de9, transparent: true, opacity: 0.6 }));
}

/** The head's Y is its spindle, as is a three.js cylinder's. */
function cylinder(diameter: number, low: number, high: number, color: number, opacity = 1): three.Mesh {
    return new three.Mesh(new three.CylinderGeometry(diameter / 2, diameter / 2, high - low, 64).translate(0, (low + high) / 2, 0),
        paint(color, opacity));
}

export function headOf({ saw, milling, machine: { motor, guard } }: Job, isMill: boolean): three.Group {
    const half = saw.kerf_mm / 2, nose = isMill ? milling.length_mm : half + saw.flange_thickness_mm;
    const head = new three.Group();
    head.rotation.order = "ZXY";
    if (isMill) head.add(cylinder(milling.diameter_mm, 0, nose, 0xb8c2cc));
    else head.add(cylinder(saw.diameter_mm, -half, half, 0xb8c2cc, 0.3), cylinder(saw.flange_diameter_mm, -nose, nose, 0x66717d, 0.5));
    if (motor) head.add(cylinder(motor.diameter_mm, nose, nose + motor.length_mm, 0x3d6a99, 0.3));
    if (guard && !isMill) {
        const reach = saw.diameter_mm / 2 + guard.margin_mm;
        head.add(new three.Mesh(new three.BoxGeometry(2 * reach, guard.thickness_mm, reach).translate(0, 0, reach / 2), paint(0xe6b422, 0.1)));
    }
    return head;
}

/** Puts the head a share of the way through a stage, in which feeds take longer than rapids. */
export function poseAt(stage: Stage, share: number): Move {
    const spans = stage.moves.map((move, index) => {
        const from = stage.moves[Math.max(index - 1, 0)].to;
        return Math.hypot(...move.to.map((value, axis) => (value - from[axis]) * (axis < 3 ? 1 : 8))) * (move.isFeed ? 8 : 1);
    });
    let left = share * spans.reduce((sum, span) => sum + span, 0), index = 0;
    while (index < spans.length - 1 && left >= spans[index]) left -= spans[index++];
    const from = stage.moves[Math.max(index - 1, 0)].to, move = stage.moves[index];
    return { ...move, to: move.to.map((value, axis) => from[axis] + (value - from[axis]) * Math.min(left / spans[index] || 0, 1)) };
}
