// Requests to the monitor, and the token that commands need.

import { ask, tell } from "./dom.js";

// The token leaves the address bar, so that it is in no screenshot or bookmark.
function takeToken() {
  const given = new URLSearchParams(location.hash.slice(1)).get("token");
  if (!given) return;
  sessionStorage.setItem("token", given);
  history.replaceState(null, "", location.pathname);
}
takeToken();
addEventListener("hashchange", takeToken);

/** @param {number} milliseconds */
export function pause(milliseconds) {
  return new Promise((resolve) => setTimeout(resolve, milliseconds));
}

/** @param {string} path @param {RequestInit} options */
function request(path, options = {}) {
  const headers = { Authorization: `Bearer ${sessionStorage.getItem("token") ?? ""}` };
  return fetch(`api/${path}`, { ...options, headers });
}

/**
 * Waits while the monitor is busy, and throws if it refuses.
 * @param {string} path @returns {Promise<any>}
 */
export async function read(path) {
  for (let attempt = 0; ; ++attempt) {
    const response = await request(path);
    const body = await response.json();
    if (response.ok) return body;
    if (![429, 503].includes(response.status) || attempt === 100) throw new Error(body.error);
    await pause(200);
  }
}

/**
 * Makes `work` run once more after each call, but never twice at once: a slow answer skips states instead of queuing.
 * A failure is dropped, since the veil already says that the monitor is gone.
 * @param {() => Promise<void>} work
 */
export function coalesced(work) {
  let running = false;
  let wanted = false;
  return async () => {
    wanted = true;
    if (running) return;
    running = true;
    while (wanted) {
      wanted = false;
      await work().catch((error) => console.warn(error));
    }
    running = false;
  };
}

/** @param {Command} command @returns {Promise<Response>} */
async function post(command) {
  const response = await request("commands", { method: "POST", body: JSON.stringify(command) });
  if (response.status !== 401) return response;
  const text = "Commands need the token. It is at the end of the address that Tappet printed, or in its token file.";
  const typed = await ask("Token", text, "Use this token", true);
  const token = typed?.replace(/.*#token=/, "").trim();
  if (!token || !/^[\w-]+$/.test(token)) return response;
  sessionStorage.setItem("token", token);
  return post(command);
}

/**
 * Gives a command, and tells the operator how it ends.
 * @param {Command} command @param {string} doing @returns {Promise<boolean>} Whether it was done.
 */
export async function give(command, doing) {
  if (document.body.classList.contains("stale")) {
    tell("no command is sent while the panel has no indications", "refused");
    return false;
  }
  tell(`${doing}…`, "pending");
  try {
    const reply = await (await post(command)).json();
    if (reply.error) throw new Error(reply.error);
    for (let looks = 0; looks < 1000; ++looks) {
      await pause(Math.min(80 + 10 * looks, 300));
      const receipt = await read(`commands/${reply.ticket}`);
      if (receipt.result === "pending") continue;
      tell(receipt.message, receipt.result === "done" ? "done" : "refused");
      return receipt.result === "done";
    }
    throw new Error("no answer came");
  } catch (error) {
    const cause = error instanceof TypeError ? "the monitor does not answer" : /** @type {Error} */ (error).message;
    tell(`${doing}: ${cause}`, "refused");
    return false;
  }
}
