// A plan in 3D: stepping and playing through its cuts.
import * as three from "three";
import { PLYLoader } from "three/examples/jsm/loaders/PLYLoader.js";
import { call, json } from "./api";
import { button, h } from "./dom";
import { feedLines, headOf, poseAt, readStages, Stage } from "./program";
import type { Cut, MeshSummary, Plan, Vec } from "./types";
import { convexSolid, loadPreview, loadStl, paint, refill, stoneOf, TARGET_COLOR, Viewer } from "./viewer";

const STAGE_SECONDS = 4;

/** The last part of a cut's stage shows its offcut coming away. */
const SAWING_SHARE = 0.8;

async function targetOf({ job, target }: Plan): Promise<three.Object3D> {
    const { center = [0, 0, 0], radius_mm: radius = 1, semi_axes: axes } = target.envelope;
    const matrix = new three.Matrix4().fromArray(target.transform.flat()).transpose();
    let shape: three.Object3D = new three.Mesh(new three.SphereGeometry(1, 64, 32), paint(TARGET_COLOR));
    if (job.target.mesh) {
        const mesh = await json<MeshSummary>(`v1/meshes/${job.target.mesh}`);
        shape = await loadPreview(mesh);
        matrix.multiply(new three.Matrix4().setPosition(new three.Vector3(...mesh.bounds.min).lerp(new three.Vector3(...mesh.bounds.max), 0.5)));
    } else {
        const [x, y, z] = (axes ?? [[radius, 0, 0], [0, radius, 0], [0, 0, radius]]).map((axis) => new three.Vector3(...axis));
        matrix.makeBasis(x, y, z).setPosition(...center);
    }
    shape.applyMatrix4(matrix);
    return shape;
}

export class Player {
    readonly element: HTMLElement;
    private readonly viewer: Viewer;
    private readonly stages: Stage[];
    private readonly cuts: Cut[];
    private readonly heads: three.Group[];
    private readonly groups = { target: new three.Group(), stone: new three.Group(), offcut: new three.Group(), mark: new three.Group() };
    private readonly slider: HTMLInputElement;
    private readonly label = h("output");
    private readonly legend = h("p", { class: "quiet" });
    private readonly playButton = button("Play", () => this.play(!this.isPlaying));
    private readonly size: number;
    private readonly center: three.Vector3;
    private isPlaying = false;
    private shown = -1;

    constructor(private readonly id: string, private readonly plan: Plan, program: string, signal: AbortSignal) {
        const bounds = new three.Box3(new three.Vector3(...plan.blank.bounds.min), new three.Vector3(...plan.blank.bounds.max));
        this.size = bounds.getSize(new three.Vector3()).length();
        this.center = bounds.getCenter(new three.Vector3());
        this.viewer = new Viewer(signal);
        this.stages = readStages(program, plan.job).filter((stage) => stage.moves.length);
        this.cuts = plan.operations.flatMap((operation) => operation.cuts ?? []);
        this.heads = [headOf(plan.job, false), headOf(plan.job, true)];
        this.slider = h("input", { type: "range", max: this.stages.length, step: "any", value: 0, "aria-label": "Place in the program",
            oninput: () => this.show(Number(this.slider.value)) });
        this.element = h("div", { class: "card" }, this.viewer.element,
            h("div", { class: "row" }, button("Back", () => this.step(-1)), this.playButton, button("Next", () => this.step(1)), this.slider, this.label),
            h("div", { class: "row" }, button("Colour the leftover", () => this.showLeftover()), button("Show the final stone", () => this.showStock()), this.legend));
        const table = new three.GridHelper(2 * this.size, 12, 0x888888, 0x888888).rotateX(Math.PI / 2);
        Object.assign(table.material, { transparent: true, opacity: 0.35 });
        this.viewer.scene.add(...Object.values(this.groups), ...this.heads, table);
        this.viewer.look(this.center, 1.35 * this.size);
        signal.addEventListener("abort", () => this.play(false));
        this.show(0);
    }

    async load(): Promise<void> {
        refill(this.groups.target, await targetOf(this.plan));
        this.viewer.draw();
    }

    /** Stops where the blade is deepest in that cut. */
    showCut(number: number): void {
        this.showStage(this.stages.findIndex((stage) => stage.cut === number));
        this.element.scrollIntoView({ block: "nearest" });
    }

    mark(point: Vec): void {
        refill(this.groups.mark, new three.Mesh(new three.SphereGeometry(this.size / 50).translate(...point),
            new three.MeshBasicMaterial({ color: 0xe5322d, depthTest: false })));
        this.viewer.look(new three.Vector3(...point), this.size);
        this.viewer.draw();
        this.element.scrollIntoView({ block: "nearest" });
    }

    private showStage(index: number): void {
        const stage = this.stages[index];
        let share = 100;
        while (stage && share > 1 && !poseAt(stage, share / 100).isFeed) share--;
        this.play(false);
        this.show(stage ? index + SAWING_SHARE * share / 100 : three.MathUtils.clamp(index, 0, this.stages.length));
    }

    private showEnd(): void {
        this.viewer.look(this.center, this.size);
        this.showStage(this.stages.length);
    }

    private step(by: number): void {
        const place = Number(this.slider.value);
        this.showStage(place === 0 && by > 0 ? 0 : Math.floor(place) + by);
    }

    private play(isPlaying: boolean): void {
        this.isPlaying = isPlaying;
        this.playButton.textContent = isPlaying ? "Pause" : "Play";
        let place = Number(this.slider.value) % this.stages.length || 0, last = performance.now();
        const tick = (): void => {
            if (!this.isPlaying) return;
            place = Math.min(place + (performance.now() - last) / 1000 / STAGE_SECONDS, this.stages.length);
            last = performance.now();
            this.show(place);
            if (place < this.stages.length) requestAnimationFrame(tick);
            else this.play(false);
        };
        tick();
    }

    private build(index: number): void {
        const stage: Stage | undefined = this.stages[index];
        const cutsMade = this.stages.slice(0, index + 1).filter((each) => each.cut).length;
        const faces = [...this.plan.blank.faces, ...this.cuts.slice(0, cutsMade)];
        const cut = stage?.cut ? this.cuts[stage.cut - 1] : undefined;
        refill(this.groups.stone, stoneOf(convexSolid(faces)), ...stage && !cut ? [feedLines(stage)] : []);
        refill(this.groups.offcut, ...cut ? [stoneOf(convexSolid([...faces.slice(0, -1),
            { normal: cut.normal.map((part) => -part) as Vec, offset_mm: -cut.offset_mm - this.plan.job.saw.kerf_mm }]), 0xd9480f, 0.4)] : []);
        if (stage && !cut) {
            // A slice's path is the hub's, far above the stone.
            const all = new three.Box3().setFromObject(this.groups.stone);
            this.viewer.look(all.getCenter(new three.Vector3()), Math.max(0.8 * all.getSize(new three.Vector3()).length(), this.size));
        }
        this.shown = index;
    }

    private show(place: number): void {
        const index = Math.floor(place), stage: Stage | undefined = this.stages[index], share = place - index;
        if (index !== this.shown) this.build(index);
        const move = stage && place > 0 ? poseAt(stage, Math.min(share / SAWING_SHARE, 1)) : undefined;
        this.heads.forEach((head, isMill) => {
            const [x, y, z, tilt, rotation] = move?.to ?? [0, 0, 0, 0, 0];
            head.visible = move?.isMill === Boolean(isMill);
            head.position.set(x, y, z);
            head.rotation.set(tilt * Math.PI / 180, 0, rotation * Math.PI / 180);
        });
        const normal: Vec = stage?.cut ? this.cuts[stage.cut - 1].normal : [0, 0, 0];
        this.groups.offcut.position.set(...normal).multiplyScalar(2 * this.size * Math.max(share - SAWING_SHARE, 0));
        this.slider.value = String(place);
        this.label.value = place === 0 ? "Start" : stage?.label ?? "End";
        this.viewer.draw();
    }

    private async showLeftover(): Promise<void> {
        const loader = new PLYLoader();
        loader.setCustomPropertyNameMapping({ quality: ["quality"] });
        const geometry = loader.parse(await (await call(`v1/jobs/${this.id}/leftover.ply`)).arrayBuffer());
        const most = (geometry.getAttribute("quality").array as Float32Array).reduce((a, b) => Math.max(a, b), 0);
        refill(this.groups.target, geometry.index ? new three.Mesh(geometry, Object.assign(paint(0xffffff), { vertexColors: true }))
            : new three.Points(geometry, new three.PointsMaterial({ vertexColors: true })));
        this.legend.replaceChildren("Stone left: 0 ", h("span", { class: "scale" }), ` ${most.toFixed(1)} mm`);
        this.showEnd();
    }

    private async showStock(): Promise<void> {
        const geometry = await loadStl(`v1/jobs/${this.id}/stock.stl`);
        this.showEnd();
        refill(this.groups.stone, new three.Mesh(geometry, paint(0x8fa3b5)));
        this.shown = -1;
        this.viewer.draw();
    }
}
