import { act } from "./api";
import { button, byId, el, setText } from "./dom";

/** Sends an action, and says so if it was not taken. */
export function send(action: object): void {
  act(action).then(
    () => setText(byId("action-error"), ""),
    (fault: Error) =>
      setText(
        byId("action-error"),
        fault.name === "Error" ? `Refused: ${fault.message}` : "No answer: the order may not have arrived.",
      ),
  );
}

/** Asks before doing something. With no fields, Cancel has the focus, so a stray Enter does nothing. */
export function confirm(question: string, verb: string, proceed: () => void, ...fields: HTMLElement[]): void {
  const cancel = Object.assign(
    button("Cancel", () => dialog.close()),
    { autofocus: fields.length === 0 },
  );
  const buttons = el("div", { className: "transport" }, cancel, el("button", { className: "primary" }, verb));
  const form = el("form", { method: "dialog", onsubmit: () => proceed() }, el("p", {}, question), ...fields, buttons);
  const dialog = el("dialog", { ariaLabel: question, onclose: () => dialog.remove() }, form);
  document.body.appendChild(dialog).showModal();
}
