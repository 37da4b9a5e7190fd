// Calls to castin. A refusal is thrown as an Error with castin's words, and shown unless the caller catches it.
import { capitalised, toast } from "./dom.js";

export class Refusal extends Error {}

async function respond(path, options) {
  const response = await fetch(path, options).catch(() => {
    throw new Refusal("castin view has stopped. Start it again, and open its new link.");
  });
  if (response.ok) return response;
  const answer = await response.json().catch(() => null);
  throw new Refusal(answer?.error ?? `castin could not do that (${response.statusText}).`);
}

const call = async (path, options) => (await respond(path, options)).json().catch(() => null);

/** A File, with the name that castin gives it. */
export async function getFile(path, query = {}) {
  const response = await respond(`${path}?${new URLSearchParams(query)}`);
  return new File([await response.blob()], decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]));
}

export const get = (path, query = {}) => call(`${path}?${new URLSearchParams(query)}`);

/** Sends a File as it is, and anything else as JSON. */
export const post = (path, body = {}) =>
  call(path, { method: "POST", body: body instanceof Blob ? body : JSON.stringify(body) });

addEventListener("unhandledrejection", (event) => {
  if (!(event.reason instanceof Refusal)) return;
  event.preventDefault();
  toast(capitalised(event.reason.message));
});
