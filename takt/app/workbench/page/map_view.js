// Which map is shown, and what is chosen on it.

import { board, isChosen, route, update } from "./board.js";
import "./change_list.js";
import "./clash_list.js";
import { ask } from "./dialog.js";
import { $, element, fill, offer } from "./dom.js";
import { DAY, frame, strokes } from "./frame.js";
import "./gestures.js";
import { showLegend } from "./legend.js";
import { wholeDay } from "./map_keys.js";
import { repaint } from "./paint.js";
import { get, latest } from "./server.js";
import { announce, here, on, say, session } from "./session.js";
import { sentence } from "./words.js";

const FIRST_SPAN = 3 * 3600;
const asked = { route: [], day: 0, behind: null };
let loadedFor = null;
let isFramed = false;

const otherScenarios = () => session.state.scenarios.filter(({ id }) => id !== session.scenario.id);
const fetchMap = latest((query) => Promise.all([get(here("/map"), query), fetchTrain(board.chosen, query.proposal)]));
const fetchTrain = (name, proposal) => name && get(here("/train"), { name, proposal }).catch(() => null);
const fetchNames = latest((text) => get(here("/trains"), { text, proposal: board.proposal }));

async function load() {
  if (session.view !== "map") return;
  const { id, version, kind, results } = session.scenario;
  const proposal = results.proposal?.has_sheets && results.proposal.current ? results.proposal.id : null;
  const behind = otherScenarios().find((each) => each.id === asked.behind);
  const wanted = JSON.stringify([id, version, proposal, asked.route, asked.day, behind?.id, behind?.version]);
  showBehind(proposal);
  if (wanted === loadedFor) return;
  loadedFor = wanted;
  const fetched = board.chosen;
  const answer = await fetchMap({ ...asked, proposal, behind: behind?.id }).catch(startOver);
  if (!answer) return;
  const [found, train] = answer;
  const isNew = proposal && proposal !== board.proposal;
  const map = found.absent ? null : found;
  Object.assign($("#absent"), { hidden: Boolean(map), textContent: map ? "" : sentence(found.absent) });
  if (map) fit(map);
  const conflict = map?.conflicts.find(isChosen) ?? null;
  const own = fetched === board.chosen ? train : board.train;
  if (map && !own && fetched === board.chosen) board.chosen = null;
  update({ map, proposal, conflict, train: map && own, drag: null, canEdit: kind === "plan" && !proposal });
  showTools();
  showLegend(proposal ? "the draft" : behind?.name);
  if (isNew && map && results.proposal.train && !hasChangeInView()) await chooseTrain({ id: results.proposal.train, reveal: true });
}

const hasChangeInView = () => board.map.trains.some((train) => train.change && !strokes(train).next().done);

/** A route may have lost a station or a section. */
async function startOver(error) {
  loadedFor = null;
  if (error.status !== 400 || !asked.route.length) throw error;
  asked.route = [];
  await load();
}

function fit(map) {
  const length = map.stations.at(-1).distance;
  Object.assign(frame, { first: map.start, span: map.span - map.start, shares: map.stations.map(({ distance }) => distance / length) });
  frame.showTimes(frame.start, frame.end - frame.start);
  const stations = map.stations.map(({ id }) => id);
  if (!board.map || `${stations}` !== `${route()}`) frame.showShares(0, 1);
  if (isFramed) return;
  isFramed = true;
  // The hours with the most trains, each conflict counting as one more.
  const entries = [...map.trains.flatMap(({ ways, lags }) => lags.map((lag) => ways[0][0][3] + lag * DAY)), ...map.conflicts.map(({ time }) => time)];
  const busy = (start) => entries.filter((time) => time >= start && time < start + FIRST_SPAN - 1800).length;
  const starts = Array.from({ length: 48 }, (_, count) => ((count + 12) % 48) * 1800);
  const best = starts.reduce((one, other) => (busy(other) > busy(one) ? other : one));
  const inside = entries.filter((time) => time >= best && time < best + FIRST_SPAN);
  const first = inside.length ? inside.reduce((one, other) => Math.min(one, other)) : best;
  frame.showTimes(Math.floor(first / 600) * 600 - 900, FIRST_SPAN);
}

function showTools() {
  const { map } = board;
  for (const id of ["route", "other-route", "find", "zoom-in", "zoom-out", "whole-day"]) $(`#${id}`).hidden = !map;
  $("#step").hidden = !map || !board.canEdit;
  $("#day").hidden = !map || map.days.length < 2;
  if (!map) return;
  const own = JSON.stringify(route());
  const routes = [...new Set([...map.routes.map((each) => JSON.stringify(each)), own])];
  const title = (stations) => `${stations[0]} – ${stations.at(-1)} (${stations.length})`;
  offer($("#route"), routes.map((each) => [each, title(JSON.parse(each))]), own);
  offer($("#day"), [...map.days.entries()], map.day);
  // An edit may change which route is the busiest, but must not change the one in view.
  if (!asked.route.length) {
    asked.route = route();
    loadedFor = JSON.stringify(JSON.parse(loadedFor).with(3, asked.route));
  }
}

function showBehind(proposal) {
  const others = otherScenarios();
  $("#behind").hidden = Boolean(proposal) || !others.length;
  const choices = [["", "Nothing behind"], ...others.map(({ id, name }) => [id, `Behind: ${name}`])];
  offer($("#behind"), choices, others.some(({ id }) => id === asked.behind) ? asked.behind : "");
}

const go = (changes) => (Object.assign(asked, changes), load());

async function chooseTrain({ id, reveal }) {
  board.chosen = id;
  const train = await get(here("/train"), { name: id, proposal: board.proposal });
  if (board.chosen !== id) return;
  update({ train, conflict: board.conflict?.trains.includes(id) ? board.conflict : null });
  if (!reveal) return;
  const onMap = () => board.map.trains.find((each) => each.id === id);
  if (!onMap() && train.days.length) {
    const stations = train.calls.map(({ station }) => station);
    const isNear = stations.some((station, count) => count && leadsAlong(route(), [stations[count - 1], station]));
    await go({ route: isNear ? route() : stations, day: train.days.includes(asked.day) ? asked.day : train.days[0] });
  }
  if (!onMap()) return say(`${id} runs on no day, so it is on no map.`);
  const { ways, lags } = onMap();
  const [, place, time] = ways[0][Math.floor(ways[0].length / 2)];
  frame.reveal(time + (lags.includes(0) ? 0 : lags[0]) * DAY, place);
  repaint();
}

const leadsAlong = (stations, [first, second]) =>
  stations.some((each, count) => each === first && (!second || stations[count - 1] === second || stations[count + 1] === second));

/** One from the list of all may lie on another route or day. */
async function chooseConflict({ conflict, reveal }) {
  const onMap = () => board.map.conflicts.find(({ key, lag }) => key === conflict.key && (conflict.lag ?? lag) === lag);
  if (!onMap()) {
    const way = [route(), ...board.map.routes].find((each) => leadsAlong(each, conflict.stations));
    await go({ route: way, day: conflict.day });
  }
  const own = onMap();
  if (!own) return;
  if (!own.trains.includes(board.chosen)) board.chosen = null;
  update({ conflict: own, train: board.chosen && board.train });
  say(`${sentence(`${own.rule} at ${own.stations.join("–")}`)} ${own.trains.join(", ")}: ${own.text}. Days: ${own.days}.`);
  if (!reveal) return;
  if (frame.end - frame.start > FIRST_SPAN) frame.showTimes(own.time - FIRST_SPAN / 2, FIRST_SPAN);
  frame.reveal(own.time, own.place);
}

function chooseNothing() {
  board.chosen = null;
  update({ train: null, conflict: null });
}

async function askForRoute() {
  const names = await get(here("/stations"), { proposal: board.proposal });
  const known = element("datalist", { id: "stations" }, names.map((name) => element("option", { value: name })));
  const stops = [["From", route()[0]], ["Via", ""], ["To", route().at(-1)]];
  const inputs = stops.map(([label, value]) => element("input", { value, list: "stations", required: label !== "Via" }));
  const labels = stops.map(([label], count) => element("label", { class: "whole" }, label, inputs[count]));
  ask("Another route", element("div", { class: "fields" }, labels, known), "Show", async () => {
    const way = inputs.map(({ value }) => value.trim()).filter(Boolean);
    const { stations } = await get(here("/map"), { route: way, proposal: board.proposal });
    await go({ route: stations.map(({ id }) => id) });
  });
}

async function find(event) {
  event.preventDefault();
  const { value } = $("#find input");
  const [id] = await get(here("/trains"), { text: value, proposal: board.proposal });
  if (!id) return say(`No train has “${value}” in its id.`, true);
  $("#map").focus();
  await chooseTrain({ id, reveal: true });
}

for (const name of ["scenario", "view", "state"]) on(name, load);
on("board", repaint);
on("train", chooseTrain);
on("conflict", chooseConflict);
on("nothing", chooseNothing);
on("behind", (behind) => {
  asked.behind = behind;
  announce("show", "map");
});
new ResizeObserver(repaint).observe($("#map"));
$("#route").onchange = ({ target }) => go({ route: JSON.parse(target.value) });
$("#day").onchange = ({ target }) => go({ day: Number(target.value) });
$("#behind").onchange = ({ target }) => go({ behind: Number(target.value) });
$("#other-route").onclick = askForRoute;
$("#find").onsubmit = find;
$("#find input").oninput = async ({ target }) => {
  const names = await fetchNames(target.value);
  if (names) fill($("#found"), names.map((value) => element("option", { value })));
};
$("#zoom-in").onclick = () => (frame.zoomTime(1 / 1.5), repaint());
$("#zoom-out").onclick = () => (frame.zoomTime(1.5), repaint());
$("#whole-day").onclick = () => (wholeDay(), repaint());
