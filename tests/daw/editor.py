"""Gatefold's editor in a DAW's window, and its state in a DAW's project."""

from __future__ import annotations

import json
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np
from desktop import Desktop, Pixels, Point, Window

# The size of a new window, and where things are in it, in points. A negative length
# counts from the far edge.
SIZE = (1180, 760)
LOGO, UNDO, REDO = (20, 25), (191, 25), (225, 25)
NEXT_PRESET, OPEN, SIZE_MENU = (-480, 25), (-380, 25), (-38, 25)
SIZES = {100: (-70, 87), 125: (-70, 112)}
PRESET_NAME = (386, 25)
CUTOFF = (774, 352)
GRIP = (-6, -6)
# The logo's colour, and the case's.
BRAND, CASE = (0xFF, 0xB4, 0x4A), (0x12, 0x14, 0x17)


@dataclass(frozen=True)
class State:
    """What a project holds of one instance."""

    patch: dict[str, Any]
    memo: dict[str, Any]

    @staticmethod
    def find(saved: bytes) -> State:
        """Read it from amid whatever the DAW puts around it."""
        text = saved[saved.index(b'{"version"') :].decode(errors="replace")
        fields = json.JSONDecoder().raw_decode(text)[0]["fields"]
        return State(tomllib.loads(fields["patch"]), json.loads(fields["editor"] or "{}"))


def is_like(pixels: Pixels, color: tuple[int, int, int]) -> bool:
    return pixels.size > 0 and bool(np.abs(pixels.astype(int) - color).max() < 12)


class Editor:
    """An open editor. `frame` is the DAW's window around it."""

    def __init__(self, desktop: Desktop, frame: Window) -> None:
        self.desktop = desktop
        self.zoom = 1.0
        # It leaves the DAW's processor box in sight.
        self.frame = desktop.place(frame, (116, 20))
        desktop.activate(self.frame)
        desktop.wait("the editor is drawn", self._is_drawn)

    def _panel(self) -> Window | None:
        """Gatefold's own window, which is the innermost large one."""
        tree = self.desktop.run("xwininfo", "-tree", "-id", self.frame.id)
        large = re.findall(r"^( +)(0x\w+) .* \d{3,}x\d{3,}[+-]", tree, re.MULTILINE)
        return (
            self.desktop.geometry(max(large, key=lambda line: len(line[0]))[1]) if large else None
        )

    def _is_drawn(self) -> bool:
        if panel := self._panel():
            self.panel = panel
        return bool(panel) and is_like(self.desktop.pixels(self.at(LOGO), (1, 1)), BRAND)

    def at(self, point: Point) -> Point:
        return self.panel.at(point[0] * self.zoom, point[1] * self.zoom)

    def look(self, point: Point, reach: int) -> Pixels:
        x, y = self.at(point)
        return self.desktop.pixels((x - reach, y - reach), (2 * reach, 2 * reach))

    def changing(self, what: str, point: Point, reach: int = 10) -> AbstractContextManager[None]:
        """After the block, wait until the panel looks different around a point."""
        x, y = self.at(point)
        return self.desktop.changing(what, (x - reach, y - reach), (2 * reach, 2 * reach))

    def changing_preset(self, what: str) -> AbstractContextManager[None]:
        """After the block, wait until the preset's name differs. Two may begin alike."""
        x, y = self.at(PRESET_NAME)
        return self.desktop.changing(what, (x - 14, y - 14), (170, 28))

    def hover(self, point: Point) -> None:
        """Rest the pointer on a control, until it lights up."""
        if self.desktop.pointer() != self.at(point):
            with self.changing("the control is lit", point):
                self.desktop.move(self.at(point))

    def click(self, point: Point) -> None:
        self.hover(point)
        self.desktop.xdotool("click", 1)

    def _take_hold(self, point: Point, has_moved: Callable[[], bool]) -> None:
        """Stir the pointer, with its button down, until a control follows it.

        A press that shares a slow frame with a long move would miss the control.
        """
        x, y = self.at(point)
        offsets = cycle([1, 4, 7, 4])

        def stir() -> bool:
            if has_moved():
                return True
            self.desktop.move((x - next(offsets), y))
            return False

        self.desktop.wait("the control follows the pointer", stir)

    def turning(self, knob: Point, steps: int, points: int) -> Iterator[None]:
        """Drag a knob up in steps, and yield after each with the button still down."""
        self.hover(knob)
        with self.desktop.holding():
            before = self.look(knob, 30)
            self._take_hold(knob, lambda: not np.array_equal(self.look(knob, 30), before))
            for step in range(1, steps + 1):
                with self.changing("the knob has turned", knob, 30):
                    self.desktop.move(self.at((knob[0], knob[1] - step * points)))
                yield

    def turn(self, knob: Point, points: int) -> None:
        for _ in self.turning(knob, 1, points):
            pass

    def wait_for_size(self, size: Point, zoom: float) -> None:
        """Wait until the panel has this many points, is drawn to its corner, and fills its frame."""
        self.zoom = zoom

        def fits() -> bool:
            frame = self.desktop.geometry(self.frame.id)
            if not frame or not self._is_drawn():
                return False
            self.frame = frame
            spare = np.subtract(frame.at(-1, -1), self.panel.at(-1, -1))
            has_size = np.abs(np.multiply(size, zoom) - self.panel.size).max() <= 2
            # Only the bare case runs along the far edges, as far as the corner's grip.
            width, height = self.panel.size
            right = self.desktop.pixels(self.panel.at(-3, 0), (1, height - 30))
            bottom = self.desktop.pixels(self.panel.at(0, -3), (width - 30, 1))
            is_filled = is_like(right, CASE) and is_like(bottom, CASE)
            return bool(has_size and is_filled and spare.min() >= 0 and spare.max() <= 12)

        self.desktop.wait(f"the window is {size[0]} by {size[1]} points at {zoom:.0%}", fits)

    def choose_size(self, percent: int) -> None:
        size = round(self.panel.width / self.zoom), round(self.panel.height / self.zoom)
        with self.changing("the menu of sizes is open", SIZES[percent]):
            self.click(SIZE_MENU)
        self.desktop.wait_until_still(lambda: self.look(SIZES[percent], 10))
        self.click(SIZES[percent])
        self.wait_for_size(size, percent / 100)

    def drag_corner(self, size: Point) -> None:
        """Resize the window by the panel's own corner, to about this many points."""
        before = self.panel.size
        self.desktop.move(self.at(GRIP))
        with self.desktop.holding():
            self._take_hold(GRIP, lambda: self._is_drawn() and self.panel.size != before)
            self.desktop.move(self.at((size[0] - 7, size[1] - 7)))
            self.wait_for_size(size, self.zoom)
