// What the map, the list of conflicts and the train's times all show. They read it from here, and so cannot disagree.

import { announce } from "./session.js";

export const board = {
  // The server's map: stations, closures, trains and conflicts; or null.
  map: null,
  // The id of the proposal that is shown over the draft, if one is.
  proposal: null,
  canEdit: false,
  // The id of the chosen train; that train with its calls, once they have come; and the chosen conflict.
  chosen: null,
  train: null,
  conflict: null,
  // During a drag: the train as it would run, and the seconds by which it is ahead of the server's answer.
  drag: null,
};

export const route = () => board.map.stations.map(({ id }) => id);

export const conflicts = () => board.drag?.conflicts ?? board.map?.conflicts ?? [];

export const isChosen = ({ key, lag }) => key === board.conflict?.key && (lag == null || lag === board.conflict.lag);

export function update(changes) {
  Object.assign(board, changes);
  announce("board");
}
