// How each type of train is drawn. Types differ by their dashes too, and every line is labelled where there is room.

const COLOURS = ["#1660a5", "#15803d", "#7e22ce", "#a16207", "#0e7490", "#be185d", "#475569"];
const DASHES = [[], [9, 3], [11, 3, 2, 3], [4, 2], [16, 3], [7, 2, 2, 2, 2, 2]];

export const INK = "#1c2733";
export const SOFT = "#566374";
export const WRONG = "#b91c1c";
export const GONE = "#c26a00";
export const SINGLE_TRACK = "#f8f2e6";
export const BEHIND = { colour: "#8793a3", dash: [1.5, 3], width: 1.4 };

const types = new Map();

/** A type keeps its look from one route to the next. */
export function lookOf(type) {
  if (!types.has(type)) types.set(type, { colour: COLOURS[types.size % COLOURS.length], dash: DASHES[types.size % DASHES.length] });
  return types.get(type);
}
