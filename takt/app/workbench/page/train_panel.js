// The chosen train's times, to read, type and lock.

import { board } from "./board.js";
import { $, aside, button, element, fill, shape } from "./dom.js";
import { announce, complain, edit, on, session } from "./session.js";
import { clock, counted, sentence } from "./words.js";

const EVENTS = [["arr", "arrival"], ["dep", "departure"]];
const panel = $("#train");
let layout = null;

const isLocked = () => board.train.calls.every(({ locked }) => locked[0] && locked[1]);

export const toggleLock = () => board.train.id === board.chosen && edit({ kind: "lock", train: board.train.id, locked: !isLocked() });

function show() {
  const train = board.drag?.train ?? board.train;
  panel.hidden = !train;
  if (!train) return;
  const wanted = JSON.stringify([train.id, train.type, train.days, train.calls.map(({ station }) => station), board.canEdit]);
  if (wanted !== layout) layOut(train);
  layout = wanted;
  if (board.canEdit && board.train) $("#lock-train").textContent = isLocked() ? "Unlock" : "Lock";
  panel.querySelectorAll("tbody tr").forEach((row, call) => {
    const own = train.calls[call];
    row.classList.toggle("passes", own.arrival === own.departure && call > 0 && call < train.calls.length - 1);
    EVENTS.forEach(([, name], side) => {
      const input = row.querySelectorAll("input")[side];
      if (input !== document.activeElement || input.value === input.defaultValue) {
        input.value = input.defaultValue = clock(own[name], true) + (own[name] < 0 ? " -1" : "");
        input.upheavals = session.upheavals;
      }
      row.querySelectorAll(".lock")[side]?.setAttribute("aria-pressed", own.locked[side]);
    });
  });
}

function layOut({ id, type, days, calls }) {
  const runs = !board.map || board.map.days.length < 2 ? !days.length && "a template" : `${counted(days.length, "day")} of ${board.map.days.length}`;
  const lock = board.canEdit && button("Lock", toggleLock, { id: "lock-train", "data-focus": "lock" });
  const close = button("✕", () => announce("nothing"), { class: "quiet", "aria-label": "Close the train" });
  const row = ({ station }, call) => element("tr", {}, element("th", { scope: "row" }, station), EVENTS.map((event, side) => cell(id, station, call, event, side)));
  const head = element("tr", {}, ["Station", "Arrival", "Departure"].map((text) => element("th", { scope: "col" }, text)));
  fill(
    panel,
    element("div", { class: "title" }, element("h2", { class: "grow" }, id, " ", aside([type, runs].filter(Boolean).join(" · "))), lock, close),
    element("p", { class: "error", role: "alert", hidden: true }),
    element("div", { class: "times" }, element("table", {}, element("thead", {}, head), element("tbody", {}, calls.map(row)))),
  );
}

function cell(train, station, call, [event, name], side) {
  const target = { train, call, event };
  const input = element("input", {
    "aria-label": `${name} at ${station}`,
    "data-focus": `${call} ${event}`,
    readonly: !board.canEdit,
    onblur: () => enter(input, target),
    onkeydown: (press) => onKey(press, input, target),
  });
  const toggle = () => edit({ kind: "lock", ...target, locked: !board.train.calls[call].locked[side] });
  const padlock = shape("svg", { viewBox: "0 0 12 14" }, shape("rect", { x: 1, y: 6, width: 10, height: 7, rx: 1 }), shape("path", { d: "M3.5 6V4a2.5 2.5 0 0 1 5 0v2" }));
  return element("td", {}, input, board.canEdit && button(padlock, toggle, { class: "quiet lock", "aria-label": `Lock ${station}, ${event}` }));
}

function enter(input, target) {
  const text = input.value;
  if (text === input.defaultValue || !board.canEdit) return;
  input.defaultValue = text;
  move({ ...target, by: text }, input.upheavals);
}

async function move(what, upheavals) {
  try {
    await edit({ kind: "move", ...what }, upheavals);
    $(".error", panel).hidden = true;
  } catch (error) {
    Object.assign($(".error", panel), { hidden: false, textContent: sentence(error.message) });
    show();
    complain(error);
  }
}

function onKey(press, input, target) {
  const step = { ArrowDown: 1, ArrowUp: -1 }[press.key];
  if (press.key === "Enter") enter(input, target);
  if (press.key === "Escape") {
    input.value = input.defaultValue;
    $("#map").focus();
  }
  if (!step) return;
  press.preventDefault();
  if (!press.shiftKey) $(`[data-focus="${target.call + step} ${target.event}"]`, panel)?.select();
  else if (board.canEdit) move({ ...target, by: -step * Number($("#step").value) });
}

on("board", show);
