"""A note as a LaTeX document that needs only amsmath and geometry."""

import re
import textwrap
from collections.abc import Sequence

from catalancli.paper.typesetting.document import Display, Heading, Passage
from catalancli.paper.typesetting.plain_text import WIDTH, broken_into_lines

_PREAMBLE = r"""\documentclass[fleqn]{article}
\usepackage{amsmath}
\usepackage[margin=1in]{geometry}
\allowdisplaybreaks
\setlength{\parindent}{0pt}
\setlength{\emergencystretch}{3em}
\begin{document}"""


def render(blocks: Sequence[Passage]) -> str:
    lines = [_PREAMBLE]
    for number, block in enumerate(blocks):
        if isinstance(block, Display):
            rows = " \\\\\n  &\\qquad {} ".join(broken_into_lines(block))
            lines += [r"\begin{align*}", f"  & {rows}", r"\end{align*}"]
        elif isinstance(block, Heading):
            lines += ["", rf"\{'subsection' if number else 'section'}*{{\boldmath {block.text}}}"]
        else:
            text = re.sub("`(.+?)`", _command, block.text).replace("–", "--")
            lines += textwrap.wrap(text, WIDTH, break_long_words=False, break_on_hyphens=False)
    return "\n".join([*lines, r"\end{document}", ""])


def _command(match: re.Match[str]) -> str:
    # Two hyphens would join into a dash.
    return r"\mbox{\texttt{" + match[1].replace("--", "-{}-") + "}}"
