"""The debugger's actions and their keys. In the config file, each name follows `debugger.`."""

from sspp_tui.state import keymap
from sspp_tui.state.keymap import Action

_OF_ANY_MAP = ("west", "south", "north", "east", "pan-", "zoom-")

ACTIONS = (
    Action("next", "n .", "Go to the next step"),
    Action("previous", "p ,", "Go to the previous step"),
    Action("leap", "N > pagedown", "Go ten steps on"),
    Action("leap-back", "P < pageup", "Go ten steps back"),
    Action("first", "g home", "Go to the first step"),
    Action("last", "G end", "Go to the last step"),
    Action("play", "space", "Play or pause"),
    Action("faster", "f", "Play faster"),
    Action("slower", "F", "Play slower"),
    Action("continue", "c", "Continue to a breakpoint"),
    Action("reverse", "C", "Continue backwards"),
    Action("to-cursor", "t", "Run until the cursor's cell is closed"),
    Action("break-here", "b", "Set or clear a breakpoint on the cursor's cell"),
    Action("break-if", "B", "Break on a condition"),
    Action("previous-attempt", "[", "Show the attempt before"),
    Action("next-attempt", "]", "Show the next attempt"),
    Action("next-detour", "d", "Show the search for the route's next detour"),
    Action("open-list", "o", "Show the open list"),
    Action("counts", "T", "Count the nodes, and the legs refused for each reason"),
    Action("best-route", "e", "Was this the best route? Run the exact search"),
    Action("propose", "a", "Take the route that is shown back as a proposal"),
    Action("why-not-here", "y", "Why not here?"),
    Action("why-not-this-route", "r", "Why not this route?"),
    Action("why-no-route", "Y", "Why no route?"),
    Action("comparison", "m", "Compare with other settings"),
    Action("swap", "s", "Swap with the compared search"),
    Action("breakpoints", "i", "List the breakpoints"),
    Action("waypoint", "w", "Add a waypoint at the cursor"),
    Action("take-back", "backspace delete", "Take the last waypoint back"),
    Action("focus", "tab shift+tab", "Give the arrows to the list or the map"),
    Action("choose", "enter", "Act on the chosen row"),
    *(one for one in keymap.ACTIONS if one.name.startswith(_OF_ANY_MAP)),
    Action("fit", "0", "Fit the delay ellipse to the map"),
    Action("layers", "v", "Show the tree, the solution space or both"),
    Action("conflict-zones", "x z", "Show or hide the conflict zones"),
    Action("command", ":", "Type a command"),
    Action("palette", "; ctrl+p", "Find any action or command"),
    Action("help", "? f1", "Help"),
    Action("cancel", "escape", "Stop, close or go back"),
    Action("back", "q", "Go back to the traffic"),
)
