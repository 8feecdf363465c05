"""Digit files in other people's layouts, as functions of the places that they hold."""


def rows(places, width):
    return [places[start : start + width] for start in range(0, len(places), width)]


def in_groups(places, space=" ", size=5, per_line=10):
    return "\n".join(space.join(rows(row, size)) for row in rows(places, size * per_line))


def continued(text, width):
    return "\\\n".join(rows(text, width))


def oeis_list(places, comma=", "):
    return ",\n".join(comma.join(row) for row in rows(places, 26))


def b_file(places, first=0):
    return "".join(f"{index} {digit}\n" for index, digit in enumerate(places, first))


def with_positions(places, form):
    lines = enumerate(rows(places, 50))
    return "".join(
        form.format(row=in_groups(row, size=10), first=50 * i + 1, last=50 * i + len(row))
        for i, row in lines
    )


PI = "3.14159265358979323846264338327950288419716939937510"
EULER = "0.57721566490153286060651209008240243104215933593992"

LAYOUTS = {
    "plain": lambda p: f"0.{p}\n",
    "y-cruncher": lambda p: f"0.{p}",
    "bare": lambda p: f"{p}\n",
    "bare with its zero": lambda p: f"0{p}\n",
    "bare in rows": lambda p: "\n".join(rows(p, 60)),
    "bare under a title": lambda p: f"Catalan, 1 of 2\n\n{in_groups(p)}\n\nEnd of part 1\n",
    "bare under a release number": lambda p: f"Made by release 1.4\n\n{p}\n",
    "bc": lambda p: continued(f".{p}", 68) + "\n",
    "bc with more output": lambda p: "200\n" + continued(f".{p}", 68) + "\n42\n",
    "maple": lambda p: (
        "> evalf(Catalan, 123);\n" + continued(f".{p}", 60).replace("\n", "\n    ") + "\n\n> quit\n"
    ),
    "gp": lambda p: (
        "GP/PARI CALCULATOR Version 2.15.2 (released)\nparisize = 8000000, primelimit = 500000\n"
        f"? \\p 123\n   realprecision = 134 significant digits\n? Catalan\n%1 = 0.{p}\n"
        f"? Pi\n%2 = {PI}\n? \\q\nGoodbye!\n"
    ),
    "gp in colour": lambda p: f"\x1b[?2004l\r\x1b[0;36m%2 = \x1b[0;35m0.{p}\x1b[0m\r\n",
    "exponent": lambda p: f"{p[:1]}.{p[1:]} E-1\n",
    "mathematica": lambda p: "Out[1]= " + continued(f"0.{p}5550123401234`123.", 70) + "\n",
    "mathematica accuracy": lambda p: f"0.{p}777``123.5\n",
    "b-file": lambda p: "# A006752, 2 comments\n#\n" + b_file(p) + "\n# end\n",
    "oeis list": lambda p: oeis_list(p) + "\n",
    "oeis page": lambda p: (
        f"A006752 Decimal expansion.\n{oeis_list(p, ',')} (list; graph)\nOFFSET\n0,1\n"
    ),
    "groups": lambda p: f"G = 0.{in_groups(p)}\n",
    "thin spaces": lambda p: "0." + in_groups(p, "\u2009", 3) + "\u2026\n",
    "decimal comma": lambda p: "K \u2248 0," + in_groups(p, "\u00a0") + " ...\n",
    "ellipsis": lambda p: f"0.{in_groups(p)}...\n",
    "point on its own line": lambda p: f"0.\n{in_groups(p)}\n",
    "paragraphs": lambda p: "0.\n\n" + in_groups(p).replace("\n", "\n\n") + "\n",
    "positions after": lambda p: "0.\n" + with_positions(p, "{row}  : {last}\n"),
    "positions in brackets": lambda p: "0.\n" + with_positions(p, "{row} ({last})\n"),
    "positions before": lambda p: "0.\n" + with_positions(p, "{first:05}: {row}\n"),
    "prose": lambda p: (
        "Release 1.4, March 24, 1997: 1,500,000 places, or about 0.916.\n\nCatalan =\n"
        + continued(f".{p}", 77)
        + "\n\n\n1997\n\nIt took 7 day 14 min. Call (801) 596-1887.\n"
    ),
    "count below": lambda p: f"0.{p}\n123 places in 0.25 s\n",
    "count beside": lambda p: f"0.{p} 123 places\n",
    "collection": lambda p: f"1. Pi\n{PI}\n2. Catalan\n0.{in_groups(p)}\n3. Euler\n{EULER}\n",
    "collection without names": lambda p: f"{EULER}\n0.{p}\n{PI}\n",
    "value in the title": lambda p: f"The constant 0.915965594177...\n\n0.{in_groups(p)}\n",
    "markup": lambda p: f'<td class="c2">0.{p}</td>\n',
    "quoted": lambda p: f"It is `0.{p}`.\n",
}
