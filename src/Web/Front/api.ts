import type { Update } from "./types";

const SILENT_MS = 1500;
const RETRY_MS = 1000;

async function call(path: string, request: RequestInit = {}): Promise<Response> {
  const answer = await fetch(`/api/${path}`, {
    ...request,
    headers: { Authorization: `Bearer ${location.hash.slice(1)}` },
  });
  if (!answer.ok) throw new Error(((await answer.json()) as { error: string }).error);
  return answer;
}

export const get = async <T>(path: string): Promise<T> => (await call(path)).json() as Promise<T>;

export const act = (action: object): Promise<Response> =>
  call("actions", { method: "POST", body: JSON.stringify(action), signal: AbortSignal.timeout(3000) });

/**
 * Follows the live stream until the run ends, and reconnects when it breaks or falls silent.
 * @param onUpdate is told whether the update is the first of a connection, which repeats the history.
 */
export async function follow(onUpdate: (update: Update, isFirst: boolean) => void, onLost: () => void): Promise<void> {
  for (;;) {
    const stop = new AbortController();
    let watchdog = setTimeout(() => stop.abort(), 4 * SILENT_MS);
    try {
      let isFirst = true;
      for await (const line of lines(await call("stream", { signal: stop.signal }))) {
        clearTimeout(watchdog);
        const update = JSON.parse(line) as Update;
        onUpdate(update, isFirst);
        if (update.phase === "ended") return;
        [watchdog, isFirst] = [setTimeout(() => stop.abort(), SILENT_MS), false];
      }
    } catch (fault) {
      console.warn(fault);
    }
    clearTimeout(watchdog);
    onLost();
    await new Promise((resume) => setTimeout(resume, RETRY_MS));
  }
}

async function* lines({ body }: Response): AsyncGenerator<string> {
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let chunk = await reader?.read(); chunk?.value !== undefined; chunk = await reader?.read()) {
    const parts = (rest + chunk.value).split("\n");
    rest = parts.pop() ?? "";
    yield* parts;
  }
}
