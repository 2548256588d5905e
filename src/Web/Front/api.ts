import type { News } from "./types";

const SILENT_MS = 1500;
const RETRY_MS = 1000;

async function ask(path: string, request: RequestInit = {}): Promise<Response> {
  const answer = await fetch(`/api/${path}`, { ...request, headers: { Authorization: `Bearer ${location.hash.slice(1)}` } });
  if (!answer.ok) throw new Error(((await answer.json()) as { error: string }).error);
  return answer;
}

export const get = async <T>(path: string): Promise<T> => (await ask(path)).json() as Promise<T>;

export const act = (action: object): Promise<Response> => ask("actions", { method: "POST", body: JSON.stringify(action), signal: AbortSignal.timeout(3000) });

/**
 * Follows the live stream until the run ends, and reconnects when it breaks or falls silent.
 * @param hear is told whether the news starts from the beginning again.
 */
export async function follow(hear: (news: News, isFirst: boolean) => void, lose: () => void): Promise<void> {
  for (;;) {
    const stop = new AbortController();
    let watchdog = setTimeout(() => stop.abort(), 4 * SILENT_MS);
    try {
      let isFirst = true;
      for await (const line of lines(await ask("stream", { signal: stop.signal }))) {
        clearTimeout(watchdog);
        const news = JSON.parse(line) as News;
        hear(news, isFirst);
        if (news.phase === "ended") return;
        [watchdog, isFirst] = [setTimeout(() => stop.abort(), SILENT_MS), false];
      }
    } catch (fault) {
      console.warn(fault);
    }
    clearTimeout(watchdog);
    lose();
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
