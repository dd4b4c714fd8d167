"""Small scenarios, each with the state of aircraft A as BlueSky 1.1.1 flies it: (t, lat, lon, level, ground speed)."""

A = "CRE A,B744,52,4,90,FL300,280"
FLIGHTS = {
    "a held track is a rhumb line": (A, (900, 52.0, 6.958, 300.0, 437)),
    "CRE holds the calibrated airspeed of its Mach": (
        "CRE A,B744,52,4,90,FL350,M0.78; ALT A,FL250,2000",
        (400, 52.0, 5.226, 250.0, 383),
    ),
    "SPD holds Mach": ("CRE A,B744,52,4,90,FL350,M0.76; SPD A,M0.76; ALT A,FL250,2000", (400, 52.0, 5.353, 250.0, 457)),
    "ALT the other way takes the default rate": (
        f"{A}; ALT A,FL310,500; DELAY 180 ALT A,FL250",
        (300, 52.0, 4.99, 280.6, 424),
    ),
    "DEST turns VNAV on": (f"{A}; DEST A,52,14; ADDWPT A,52,5,FL340; ADDWPT A,52,8", (60, 52.001, 4.2, 320.6, 452)),
    "DEST is on the ground": ("CRE A,B744,52,4,90,FL250,250; DEST A,52,7", (600, 52.01, 5.57, 151.7, 312)),
    "VNAV needs a route": (f"{A}; VNAV A,ON; ADDWPT A,52,5,FL340; ADDWPT A,52,8", (600, 52.008, 5.972, 300.0, 437)),
    "VNAV descends late": (f"{A}; ADDWPT A,52,6,FL200; ADDWPT A,52,8; VNAV A ON", (500, 52.003, 5.62, 240.7, 399)),
    "VNAV may descend at once": (
        f"{A}; SWTOD A OFF; ADDWPT A,52,6,FL260; ADDWPT A,52,8; VNAV A ON",
        (300, 52.004, 4.936, 260.0, 411),
    ),
    "VNAV flies the route's speeds": (
        f"{A}; ADDWPT A,52,5,,230; ADDWPT A,52,8; VNAV A ON",
        (600, 52.007, 5.792, 300.0, 364),
    ),
    "SPD overrides them": (
        f"{A}; ADDWPT A,52,4.3,,230; ADDWPT A,52,8; VNAV A ON; DELAY 1 SPD A,300",
        (600, 52.014, 6.098, 300.0, 466),
    ),
    "LNAV skips a waypoint behind": (
        f"{A}; ADDWPT A,52,4.5; ADDWPT A,52,8; DELAY 10 HDG A,80; DELAY 360 LNAV A ON",
        (600, 52.096, 5.957, 300.0, 437),
    ),
    "ORIG is not flown to": (f"{A}; ORIG A,52,2; DEST A,52,14; ADDWPT A,52.2,6", (400, 52.133, 5.299, 300.0, 437)),
    "a star is every aircraft": (f"{A}; CRE B,B744,53,4,90,FL300,280; ALT *,FL320", (300, 52.0, 5.013, 320.0, 451)),
    "a group": (f"{A}; GROUP G,A; ALT G,FL320; UNGROUP G,A; DELAY 100 ALT G,FL200", (300, 52.0, 5.013, 320.0, 451)),
    "a group by area": (f"{A}; BOX X,51,3,53,9; GROUP G,X; SPD G,260", (300, 52.0, 4.924, 300.0, 408)),
    "CRECMD": (f"CRECMD ALT FL280; {A}; ALT A,FL320", (300, 52.0, 4.96, 280.0, 424)),
    "at a waypoint": (
        f"{A}; ADDWPT A,52,4.5; ADDWPT A,52,8; A AT A001 DO A ALT FL260",
        (250, 52.004, 4.816, 276.2, 421),
    ),
    "at a level": (f"{A}; ALT A,FL340; A ATALT FL315 A SPD 260", (400, 52.0, 5.309, 340.0, 436)),
    "at a distance": (f"{A}; A ATDIST 52,6,40 A ALT FL250", (400, 52.0, 5.306, 270.3, 418)),
    "a heading toward an aircraft": (
        f"{A}; CRE KL2,B744,52.3,7,90,FL200,280; HDG A,KL2",
        (400, 52.145, 5.295, 300.0, 437),
    ),
    "the limit of speed": ("CRE A,A320,52,4,90,FL320,340", (600, 52.0, 6.126, 320.0, 467)),
    "the ceiling": ("CRE A,B739,52,4,90,FL380,M.76", (300, 52.0, 4.94, 352.4, 413)),
    "the steepest climb": ("CRE A,A388,52,4,90,FL200,280; ALT A,FL300,5000", (200, 52.0, 4.591, 263.5, 413)),
    "a heading in wind": (f"WIND 52,4,340,100; {A}", (600, 51.739, 6.12, 300.0, 481)),
    "a route in wind": (f"WIND 52,4,,200,100; {A}; ADDWPT A,52,5; ADDWPT A,52.5,7", (600, 52.275, 6.083, 300.0, 498)),
    "a climb through the wind": (
        f"WIND 52,4,30000,200,20,35000,270,110; {A}; ALT A,FL340",
        (500, 52.053, 6.018, 340.0, 555),
    ),
    "wind at two places": (f"WIND 52,4,270,20; WIND 52,7,270,90; {A}", (700, 52.0, 6.552, 300.0, 525)),
    "a wind that ends": (f"WIND 52,4,270,80; {A}; DELAY 200 DEL WIND", (600, 52.0, 6.092, 300.0, 437)),
}


def script(commands):
    return "".join(f"00:00:00.00>{command.strip()}\n" for command in commands.split(";"))
