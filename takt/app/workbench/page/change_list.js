// The trains on the map that differ from those of the draft, or of the scenario behind.

import { board } from "./board.js";
import { $, aside, choice, fill, grow } from "./dom.js";
import { announce, on } from "./session.js";
import { counted, minute } from "./words.js";

let shown = [];

function show() {
  const { map, train } = board;
  if (shown[0] === map && shown[1] === train?.id) return;
  shown = [map, train?.id];
  const changed = (map?.trains ?? []).filter(({ change }) => change).sort((one, other) => entry(one) - entry(other));
  $("#changes").hidden = !changed.length;
  $("#changes h2").textContent = `${counted(changed.length, "train")} moved or added`;
  const row = (own) => {
    const { id, change } = own;
    return choice(id, id === train?.id, () => announce("train", { id, reveal: true }), [aside(minute(entry(own))), grow(id), aside(change)]);
  };
  fill($("#changes ul"), changed.map(row));
}

const entry = ({ ways }) => ways[0][0][3];

on("board", show);
