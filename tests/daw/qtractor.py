"""Qtractor's own window, for the CLAP's editor and state.

It plays nothing without the kernel's ALSA sequencer, so it is given no JACK server either.
"""

from __future__ import annotations

import base64
import os
import re
import zlib
from pathlib import Path

import editor as places
from desktop import Desktop, Window, check
from editor import Editor, State

# A track with one plugin.
SESSION = """<!DOCTYPE qtractorSession>
<session name="session">
 <properties><directory>{folder}</directory><sample-rate>44100</sample-rate></properties>
 <devices>
  <audio-engine><audio-bus name="Master" mode="duplex"><channels>2</channels></audio-bus></audio-engine>
  <midi-engine><midi-bus name="Master" mode="duplex"/></midi-engine>
 </devices>
 <tracks>
  <track name="track" type="midi">
   <properties><input-bus>Master</input-bus><output-bus>Master</output-bus></properties>
   <view><height>96</height></view>
   <plugins>
    <plugin type="CLAP"><filename>{clap}</filename><index>{index}</index><activated>1</activated></plugin>
   </plugins>
  </track>
 </tracks>
</session>"""
MAIN_WINDOW = r"\.qtr.* Qtractor$"
# Where the track's plugin is in the main window, in pixels.
PLUGIN = (185, 180)
# In the dialog that asks whether to save.
DISCARD = (-140, -22)


class Qtractor:
    """A session with one of Gatefold's plugins, and the program that has it open."""

    def __init__(self, desktop: Desktop, bundles: Path, index: int) -> None:
        self.desktop = desktop
        self._file = desktop.home / "session.qtr"
        clap = bundles / "Gatefold.clap"
        self._file.write_text(SESSION.format(folder=desktop.home, clap=clap, index=index))
        settings = desktop.home / ".config/rncbc.org/Qtractor.conf"
        settings.parent.mkdir(parents=True, exist_ok=True)
        # The plugin's messages go to the log, and not to Qtractor's window.
        settings.write_text("[Options]\nDisplay\\StdoutCapture=false\n")
        desktop.environment |= {
            "JACK_DEFAULT_SERVER": f"gatefold-none-{os.getpid()}",
            "JACK_NO_START_SERVER": "1",
            "XDG_RUNTIME_DIR": str(desktop.home),
        }
        self.start()

    def start(self) -> None:
        desktop = self.desktop
        desktop.watched = desktop.start("qtractor", str(self._file))
        desktop.activate(desktop.window("^Error"))
        desktop.press("Return")
        desktop.window(MAIN_WINDOW)

    def _front(self) -> Window:
        main = self.desktop.window(MAIN_WINDOW)
        self.desktop.activate(main)
        return main

    def open_editor(self) -> Editor:
        plugin = self._front().at(*PLUGIN)
        self.desktop.wait_until_still(lambda: self.desktop.pixels(plugin, (20, 20)))
        self.desktop.click(plugin, times=2)
        return Editor(self.desktop, self.desktop.window("^Gatefold.* - track"))

    def save(self) -> State:
        """Save under a new name, and return what the plugin has in the file."""
        self._file = self._file.with_stem(f"{self._file.stem}-again")
        self._front()
        self.desktop.press("alt+f", "a")
        self.desktop.activate(self.desktop.window("^Save Session"))
        self.desktop.press("ctrl+a")
        self.desktop.xdotool("type", self._file.name)
        self.desktop.press("Return")

        def saved() -> re.Match[str] | None:
            text = self._file.read_text() if self._file.exists() else ""
            return re.search(r'key="state"[^>]*>([^<]+)<.*</session>', text, re.DOTALL)

        state = self.desktop.wait("the session is saved", saved)
        # Qt puts the length before what it compresses.
        return State.find(zlib.decompress(base64.b64decode(state[1])[4:]))

    def quit(self) -> None:
        """Close the main window, and save nothing more."""
        self.desktop.close(self._front())
        if dialog := self.desktop.wait_for_exit_or("^Warning"):
            self.desktop.activate(dialog)
            self.desktop.click(dialog.at(*DISCARD))
            self.desktop.wait_for_exit()


def window_and_state(index: int, desktop: Desktop, bundles: Path) -> None:
    """The window follows the zoom and the corner. Saved and reopened, it is as it was."""
    qtractor, size = Qtractor(desktop, bundles, index), (1150, 700)
    editor = qtractor.open_editor()
    editor.wait_for_size(places.SIZE, 1.0)
    desktop.screenshot("new")
    # Two presets on, and one undone.
    for _ in range(2):
        with editor.changing_preset("the preset has changed"):
            editor.click(places.NEXT_PRESET)
    second = qtractor.save()
    desktop.activate(editor.frame)
    desktop.move(editor.at(places.LOGO))
    with editor.changing_preset("Ctrl+Z has worked"):
        desktop.press("ctrl+z")
    editor.choose_size(125)
    editor.drag_corner(size)
    desktop.screenshot("resized")
    saved = qtractor.save()
    check(saved.memo["preset"] and saved.patch != second.patch, f"undo left {saved}")
    qtractor.quit()

    qtractor.start()
    editor = qtractor.open_editor()
    editor.wait_for_size(size, 1.25)
    desktop.screenshot("reopened")
    again = qtractor.save()
    check(again == saved, f"{saved} has become {again}")
    qtractor.quit()
