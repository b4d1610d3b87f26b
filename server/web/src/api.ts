// The public API, as any front end would call it.
import { h } from "./dom";
import type { Problem, Status } from "./types";

export class Refusal extends Error {
    constructor(readonly problem: Problem) {
        super(problem.detail);
    }
}

let asking: Promise<boolean> | undefined;

/** One dialog serves every request that waits for a key. The key lasts as long as the tab. */
function askForKey(reason: string): Promise<boolean> {
    return asking ??= new Promise((resolve) => {
        const input = h("input", { type: "password", required: true, pattern: " *[!-~]+ *", autocomplete: "off" });
        const dialog = h("dialog", {}, h("form", { method: "dialog" }, h("h2", {}, "This server needs a key"),
            h("p", { class: "quiet" }, reason), h("label", {}, "API key", input),
            h("button", { class: "primary", value: "use" }, "Use this key")));
        dialog.addEventListener("close", () => {
            if (dialog.returnValue) sessionStorage.setItem("key", input.value.trim());
            dialog.remove();
            asking = undefined;
            resolve(Boolean(dialog.returnValue));
        });
        document.body.append(dialog);
        dialog.showModal();
    });
}

export function hasKey(): boolean {
    return Boolean(sessionStorage.getItem("key"));
}

/** `path` is relative, so that the page also works under a proxy's prefix. */
export async function call(path: string, init: RequestInit = {}): Promise<Response> {
    const key = sessionStorage.getItem("key");
    const reply = await fetch(path, { ...init, headers: key ? { Authorization: `Bearer ${key}` } : {} });
    if (reply.ok) return reply;
    const problem: Problem = await reply.json().catch(() => ({ code: "", detail: `The server answered ${reply.status}.` }));
    if (reply.status === 401 && await askForKey(key ? "That key is not known." : "Ask whoever runs it for one.")) {
        return call(path, init);
    }
    throw new Refusal(problem);
}

export async function json<T>(path: string, init: RequestInit = {}): Promise<T> {
    return (await call(path, init)).json();
}

export function hasEnded(status: Status): boolean {
    return status.state !== "queued" && status.state !== "running";
}

/** EventSource cannot send a key, so the stream is read by hand. Where it is refused or breaks, this polls. */
export async function follow(id: string, signal: AbortSignal, show: (status: Status) => void): Promise<Status> {
    for (;;) {
        const status = await json<Status>(`v1/jobs/${id}`, { signal });
        if (hasEnded(status)) return status;
        show(status);
        try {
            const reader = (await call(`v1/jobs/${id}/events`, { signal })).body!.pipeThrough(new TextDecoderStream()).getReader();
            for (let rest = "", part = await reader.read(); !part.done; part = await reader.read()) {
                const lines = (rest + part.value).split("\n");
                rest = lines.pop()!;
                lines.filter((line) => line.startsWith("data: ")).forEach((line) => show(JSON.parse(line.slice(6))));
            }
        } catch {
            await new Promise((resolve) => setTimeout(resolve, 1000));
        }
    }
}

export async function download(path: string, fallbackName: string): Promise<void> {
    const reply = await call(path);
    const name = /filename="(.*)"/.exec(reply.headers.get("Content-Disposition") ?? "")?.[1] ?? fallbackName;
    const link = h("a", { href: URL.createObjectURL(await reply.blob()), download: name });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
}
