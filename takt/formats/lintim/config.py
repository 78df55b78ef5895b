"""The settings of a LinTim dataset: Config.cnf and the files that it includes."""

import os
import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path, PurePosixPath

from takt.formats import datasets
from takt.formats.cells import row_text
from takt.formats.export import Export
from takt.formats.lines import Lines, read_lines
from takt.formats.tables import key_name
from takt.formats.unused import unused_keys
from takt.model.errors import InputError
from takt.model.limits import MAX_INCLUDE_DEPTH, MAX_INCLUDES
from takt.model.railway.source import Source
from takt.model.table import Setting, shown

CONFIG, GLOBAL_CONFIG = "Config.cnf", "Global-Config.cnf"
HEADWAY_MODEL, PENALTY = "ean_model_headway", "ean_change_penalty"

# What LinTim's own Global-Config.cnf says.
_GLOBAL_PENALTY = "20"
_LATER_CONFIGS = ("State-Config.cnf", "Private-Config.cnf", "After-Config.cnf")
# These change what the dataset means to LinTim.
_NOT_FOLLOWED = {
    ("ean_model_change", "lcm_simplification"): "a transfer waits for the train that its activity names",
    ("tim_respect_fixed_times", "true"): "the fixed times may move",
}
_BEFORE_COMMENT = re.compile(r'(?:[^"#]|"[^"]*+")*+(?=#)')


def uncommented(lines: Lines) -> Lines:
    """In LinTim's files a comment may also end a line."""
    starts = (_BEFORE_COMMENT.match(text) if "#" in text else None for text in lines.texts)
    return replace(lines, texts=[start[0] if start else text for start, text in zip(starts, lines.texts, strict=True)])


@dataclass
class LinTimConfig:
    """The settings of a file and those that it includes; the last word on a key counts."""

    settings: dict[str, Setting] = field(default_factory=dict)
    includes: list[Setting] = field(default_factory=list)
    missing: list[Setting] = field(default_factory=list)

    def read(self, path: Path, includers: tuple[Path, ...] = ()) -> None:
        includers = (*includers, path.resolve())
        for setting in datasets.config_rows(uncommented(read_lines(path))):
            key = key_name(setting.key)
            if key not in ("include", "include_if_exists"):
                self.settings[key] = setting
                continue
            self.includes.append(setting)
            included = path.parent / setting.text.replace("\\", "/")
            if not os.path.isfile(included):  # noqa: PTH113 (pathlib raises on a name that is too long)
                # Datasets are often copied out of LinTim's tree, away from Global-Config.cnf.
                self.missing += [setting] * (key == "include")
            elif included.resolve() in includers:
                raise setting.fault(f"the includes form a loop: {shown(setting.text)} is already being read")
            elif len(includers) > MAX_INCLUDE_DEPTH or len(self.includes) > MAX_INCLUDES:
                raise setting.fault(
                    f"the includes are past the limit of {MAX_INCLUDES}, nested {MAX_INCLUDE_DEPTH} deep"
                )
            else:
                self.read(included, includers)

    def says(self, key: str, value: str) -> bool:
        return key in self.settings and self.settings[key].text.lower() == value

    @property
    def repeats_headways(self) -> bool:
        return self.says(HEADWAY_MODEL, "lcm_representation")

    @property
    def own_settings(self) -> dict[str, Setting]:
        """Without those that all datasets share."""
        return {key: each for key, each in self.settings.items() if _name(each.file or "") != GLOBAL_CONFIG}

    def assume_penalty(self) -> Iterator[str]:
        """Take the change penalty that a missing Global-Config.cnf would give, and say so."""
        for include in self.missing:
            if _name(include.text) == GLOBAL_CONFIG and PENALTY not in self.settings:
                self.settings[PENALTY] = replace(include, key=PENALTY, text=_GLOBAL_PENALTY)
                yield (
                    f"{_source(include)}: {GLOBAL_CONFIG} is missing, so each transfer costs {_GLOBAL_PENALTY} more, "
                    f"as it does in LinTim's; set {PENALTY} for another penalty"
                )

    def notes(self) -> Iterator[str]:
        for include in self.missing:
            if _name(include.text) != GLOBAL_CONFIG:
                yield f"{_source(include)}: {shown(include.text)} is missing, so its settings are not used"
        for (key, value), effect in _NOT_FOLLOWED.items():
            if self.says(key, value):
                yield f"{_source(self.settings[key])}: {key} {self.settings[key].text} is not used, so {effect}"
        named = {key for key, value in _NOT_FOLLOWED if self.says(key, value)}
        yield from unused_keys(self.own_settings, {*datasets.CONFIG_KEYS, HEADWAY_MODEL, *named}, CONFIG)


def add_config(export: Export, basis: Path, *, has_demand: bool) -> None:
    """Write Config.cnf, unless the dataset has one with more in it than takt would write."""
    config = datasets.config_of(export.network)
    export.lose("these keys", (key for key in config if key not in datasets.CONFIG_KEYS))
    if path := datasets.find(basis, CONFIG):
        old = LinTimConfig()
        old.read(path)
        if _has_more(old, path):
            _require_agreement(old, config, export, path)
            export.losses.append(f"{path} has further settings, and is left as it is")
            return
    if has_demand:
        config.setdefault(PENALTY, "0")
    rows = [
        "setting-name; setting-value\n",
        f'include; "../../{GLOBAL_CONFIG}"\n',
        *(row_text(item) for item in config.items() if item[0] in datasets.CONFIG_KEYS),
        *(f'include_if_exists; "{name}"\n' for name in _LATER_CONFIGS),
    ]
    export.files[basis / CONFIG] = "".join(rows)


def _has_more(config: LinTimConfig, path: Path) -> bool:
    usual = (f"../../{GLOBAL_CONFIG}", *_LATER_CONFIGS)
    return any(include.text not in usual for include in config.includes) or any(
        key not in datasets.CONFIG_KEYS or setting.file != str(path) for key, setting in config.own_settings.items()
    )


def _require_agreement(old: LinTimConfig, new: dict[str, str], export: Export, path: Path) -> None:
    for key in ("period_length", "time_units_per_minute"):
        stated = old.settings[key].text if key in old.settings else None
        if stated != new[key] and (stated or new[key] != "1"):
            raise InputError(f"set {key} to {new[key]} here first, or write to another folder", path)
    if old.repeats_headways and export.network.arc_columns.of_type("headway").any():
        problem = f"set {HEADWAY_MODEL} to LCM_OF_FREQUENCIES here first, or write to another folder"
        raise old.settings[HEADWAY_MODEL].fault(problem)


def _name(path: str) -> str:
    return PurePosixPath(path.replace("\\", "/")).name


def _source(setting: Setting) -> Source:
    return Source(setting.file or CONFIG, setting.line)
