// Requests to our API. A refusal is thrown as an ApiError with the server's translated messages.
import { h } from "./dom.js";

export class ApiError extends Error {
  constructor(status, body) {
    super(body.errors.map((error) => error.message).join("\n"));
    Object.assign(this, { status, body, errors: body.errors });
  }
}

async function send(method, path, body) {
  const headers = { "X-CSRFToken": document.body.dataset.csrf, "Accept-Language": document.documentElement.lang };
  if (body !== undefined && !(body instanceof FormData)) {
    headers["Content-Type"] = "application/json";
    body = JSON.stringify(body);
  }
  const response = await fetch(`/api/v1/${path}`, { method, headers, body }).catch(() => null);
  if (response?.ok) return response;
  const refusal = await response?.json().catch(() => null);
  const message = gettext("The server does not answer. Your input is kept; try again in a moment.");
  throw new ApiError(
    response?.status ?? 0,
    refusal?.errors ? refusal : { errors: [{ code: "offline", field: "", message }] },
  );
}

/** api("POST", "vehicle/", input). A FormData body is sent as an upload. */
export async function api(method, path, body) {
  const response = await send(method, path, body);
  return response.status === 204 ? null : response.json();
}

export async function download(method, path, body) {
  const response = await send(method, path, body);
  const disposition = response.headers.get("Content-Disposition");
  const encoded = disposition.match(/filename\*=utf-8''(.+)/i);
  const name = encoded ? decodeURIComponent(encoded[1]) : disposition.match(/filename="(.+)"/)[1];
  const href = URL.createObjectURL(await response.blob());
  h("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function upload(path, file, fields = {}) {
  const body = new FormData();
  body.append("file", file);
  for (const [name, value] of Object.entries(fields)) body.append(name, value);
  return api("POST", path, body);
}

export function pickFile(accept) {
  return new Promise((resolve) => {
    h("input", {
      type: "file",
      accept,
      onchange: ({ target }) => resolve(target.files[0]),
      oncancel: () => resolve(null),
    }).click();
  });
}

/**
 * Follows changing input: run(argument) asks for the newest argument only, one request at a time, and a reply that
 * newer input has overtaken is dropped. run.cancel() drops the one under way.
 */
export function latest(request, onResult, onError) {
  let wanted = null;
  let busy = false;
  async function run(argument) {
    wanted = { argument };
    if (busy) return;
    busy = true;
    try {
      while (wanted) {
        const asked = wanted;
        const [handle, outcome] = await request(asked.argument).then(
          (result) => [onResult, result],
          (error) => [onError, error],
        );
        if (wanted !== asked) continue;
        wanted = null;
        handle(outcome);
      }
    } finally {
      busy = false;
    }
  }
  run.cancel = () => (wanted = null);
  return run;
}
