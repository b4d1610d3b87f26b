// The 3D view and the shapes that go in it.
import * as three from "three";
import { OrbitControls } from "three/examples/jsm/controls/OrbitControls.js";
import { STLLoader } from "three/examples/jsm/loaders/STLLoader.js";
import { call } from "./api";
import { h } from "./dom";
import type { MeshSummary, Plane } from "./types";

export class Viewer {
    readonly element = h("div", { class: "viewer" });
    readonly scene = new three.Scene();
    private readonly camera = new three.PerspectiveCamera(35, 1, 1, 1e5);
    private renderer?: three.WebGLRenderer;
    private controls?: OrbitControls;

    constructor(signal: AbortSignal) {
        this.camera.up.set(0, 0, 1);
        this.scene.add(new three.AmbientLight(0xffffff, 1.2), this.camera);
        const lamp = new three.DirectionalLight(0xffffff, 2);
        lamp.position.set(0.6, 0.8, 1);
        this.camera.add(lamp, lamp.target);
        try {
            this.renderer = new three.WebGLRenderer({ antialias: true, alpha: true });
        } catch {
            this.element.append(h("p", { class: "quiet" }, "This browser has no WebGL, so there is no 3D view."));
            return;
        }
        const canvas = this.renderer.domElement;
        canvas.tabIndex = 0;
        canvas.ariaLabel = "3D view. Drag or use Shift and the arrow keys to turn it.";
        this.element.append(canvas);
        this.controls = new OrbitControls(this.camera, canvas);
        this.controls.listenToKeyEvents(canvas);
        this.controls.addEventListener("change", () => this.draw());
        const watcher = new ResizeObserver(() => this.draw());
        watcher.observe(this.element);
        signal.addEventListener("abort", () => {
            watcher.disconnect();
            this.renderer?.dispose();
            this.renderer?.forceContextLoss();
            this.renderer = undefined;
        });
    }

    look(center: three.Vector3, size: number): void {
        this.camera.position.set(1, -1.5, 0.8).setLength(2.1 * size).add(center);
        this.camera.near = size / 100;
        this.camera.far = size * 200;
        this.controls?.target.copy(center);
        this.controls?.update();
    }

    draw(): void {
        const { clientWidth: width, clientHeight: height } = this.element;
        if (!this.renderer || !width || !height) return;
        if (this.renderer.domElement.width !== Math.floor(width * devicePixelRatio) || this.camera.aspect !== width / height) {
            this.renderer.setDrawingBufferSize(width, height, devicePixelRatio);
        }
        this.camera.aspect = width / height;
        this.camera.updateProjectionMatrix();
        this.renderer.render(this.scene, this.camera);
    }
}

export function paint(color: number, opacity = 1): three.MeshStandardMaterial {
    return new three.MeshStandardMaterial({
        color, opacity, transparent: opacity < 1, depthWrite: opacity === 1, flatShading: true, side: three.DoubleSide,
    });
}

export const TARGET_COLOR = 0xd9a066;

export function stoneOf(geometry: three.BufferGeometry, color = 0x8fa3b5, opacity = 0.22): three.Object3D {
    const edges = new three.LineSegments(new three.EdgesGeometry(geometry, 5), new three.LineBasicMaterial({ color }));
    return new three.Mesh(geometry, paint(color, opacity)).add(edges);
}

/** Replaces what a group holds, and frees the old shapes' buffers. */
export function refill(group: three.Group, ...objects: three.Object3D[]): void {
    group.traverse((child) => (child as three.Mesh).geometry?.dispose());
    group.clear();
    objects.forEach((object) => group.add(object));
}

export async function loadStl(path: string): Promise<three.BufferGeometry> {
    return new STLLoader().parse(await (await call(path)).arrayBuffer());
}

/** A lighter copy of a stored mesh, about the centre of its bounds. */
export async function loadPreview(mesh: MeshSummary): Promise<three.Object3D> {
    const geometry = await loadStl(`v1/meshes/${mesh.id}/preview.stl`);
    return mesh.triangles ? new three.Mesh(geometry, paint(TARGET_COLOR))
        : new three.Points(geometry, new three.PointsMaterial({ color: TARGET_COLOR, size: 2, sizeAttenuation: false }));
}

function clip(polygon: three.Vector3[], plane: three.Plane): three.Vector3[] {
    return polygon.flatMap((point, index) => {
        const next = polygon[(index + 1) % polygon.length];
        const [here, there] = [plane.distanceToPoint(point), plane.distanceToPoint(next)];
        return [...here <= 0 ? [point] : [], ...here * there < 0 ? [point.clone().lerp(next, here / (here - there))] : []];
    });
}

/** What lies behind every plane. */
export function convexSolid(faces: Plane[]): three.BufferGeometry {
    const planes = faces.map((face) => new three.Plane(new three.Vector3(...face.normal), -face.offset_mm));
    return new three.BufferGeometry().setFromPoints(planes.flatMap((plane) => {
        const facing = new three.Quaternion().setFromUnitVectors(new three.Vector3(0, 0, 1), plane.normal);
        let polygon = [[-1, -1], [1, -1], [1, 1], [-1, 1]].map(
            ([x, y]) => new three.Vector3(1e5 * x, 1e5 * y, -plane.constant).applyQuaternion(facing));
        for (const other of planes) {
            if (other !== plane && polygon.some((point) => other.distanceToPoint(point) > 1e-6)) polygon = clip(polygon, other);
        }
        return polygon.slice(2).flatMap((point, index) => [polygon[0], polygon[index + 1], point]);
    }));
}
