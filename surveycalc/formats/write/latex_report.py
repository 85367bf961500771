"""A report as a LaTeX document."""

from typing import assert_never

from surveycalc.formats.write.reporting.blocks import (
    INKS,
    Block,
    Facts,
    Heading,
    Listing,
    Paragraph,
    Picture,
    PrintedReport,
    Verdict,
    Working,
    fixed_words,
)
from surveycalc.formula.notation import latex_text
from surveycalc.i18n import _
from surveycalc.progress import counted
from surveycalc.report.render.latex import figure_latex, step_latex, table_latex, wrapping_text
from surveycalc.report.render.latex_letters import letter_definitions
from surveycalc.report.render.svg import xml_text

_PREAMBLE = r"""% Compile twice, for the page numbers, with pdflatex, xelatex or lualatex.
\documentclass[@paper]{article}
\usepackage{iftex}
\ifPDFTeX
  \usepackage[utf8]{inputenc}
  \usepackage[T1]{fontenc}
  \usepackage{lmodern}
\fi
\usepackage[margin=18mm, bottom=22mm]{geometry}
\usepackage{amsmath, longtable, tikz}
\setlength{\parskip}{4pt}
\renewcommand{\arraystretch}{1.15}
\raggedright
\newcommand{\heading}[2]{\par\addvspace{9pt}\pagebreak[2]{\large\bfseries #1\hfill\normalsize #2\par}%
  \nobreak\vspace{2pt}\hrule\nobreak\vspace{3pt}\nobreak}
\newcommand{\fact}[2]{{\parskip=1pt\hangindent=36mm\noindent
  \parbox[t]{34mm}{\raggedright\textcolor{black!60}{#1}\strut}\hspace{2mm}#2\par}}
\newcommand{\verdict}[3]{\par\medskip{\fboxsep=6pt\fcolorbox{#1}{#1!7}{\parbox{\dimexpr\linewidth-14pt}{%
  \raggedright{\large\bfseries\color{#1}#2\par}#3}}}\par}
\newcommand{\signed}[2]{\parbox[b]{0.3\linewidth}{\raggedright\strut #2\par\hrule\vspace{3pt}\footnotesize\strut #1}}
\newsavebox{\firstpage}
\newlength{\firstroom}
\setlength{\firstroom}{\dimexpr\textheight-28mm}
"""
_FIRST_PAGE = r"""\begin{lrbox}{\firstpage}\begin{minipage}[b]{\linewidth}\raggedright\small\setlength{\parskip}{3pt}
@
\end{minipage}\end{lrbox}
\ifdim\ht\firstpage>\firstroom\resizebox{!}{\firstroom}{\usebox{\firstpage}}\else\usebox{\firstpage}\fi
\vfill"""


def latex(printed: PrintedReport) -> bytes:
    words = fixed_words()
    head = rf"{latex_text(words['kind'])}\par{{\LARGE\bfseries {wrapping_text(printed.title)}\par}}\medskip"
    first = "\n\n".join([head, *(_block(block, on_one_page=True) for block in printed.first_page)])
    lines = (("place", ""), ("surveyor", printed.signer), ("signature", ""))
    signature = r"\hfill".join(rf"\signed{{{latex_text(words[key])}}}{{{wrapping_text(text)}}}" for key, text in lines)
    parts = [_footer(printed.title), _FIRST_PAGE.replace("@", first), signature]
    if printed.body:
        parts += [r"\newpage", *map(_block, counted(printed.body, _("Writing the parts")))]
    body = xml_text("\n\n".join(filter(None, parts))).replace("\x7f", " ")
    inks = "".join(rf"\definecolor{{ink{name}}}{{HTML}}{{{ink[1:].upper()}}}" + "\n" for name, ink in INKS.items())
    document = f"\\begin{{document}}\n{body}\n\\par\\label{{last}}\n\\end{{document}}\n"
    preamble = _PREAMBLE.replace("@", printed.paper, 1)
    return f"{preamble}{inks}{letter_definitions(body)}{document}".encode()


def _with_pages(text: str, **commands: str) -> str:
    """`text` has a field for each command."""
    content = latex_text(text)
    for field, command in commands.items():
        content = content.replace(latex_text(f"{{{field}}}"), command)
    return content


def _footer(title: str) -> str:
    pages = _with_pages(fixed_words()["page"], page=r"\thepage{}", pages=r"\pageref{last}")
    line = rf"\footnotesize\parbox[t]{{0.8\textwidth}}{{\raggedright {wrapping_text(title)}}}\hfill {pages}"
    return rf"\expandafter\def\csname @oddfoot\endcsname{{{line}}}"


def _text(paragraph: Paragraph) -> str:
    see = _with_pages(fixed_words()["see"], page=rf"\pageref{{{paragraph.see}}}") if paragraph.see else ""
    # Two hyphens, as in a flag, would become a dash.
    return f"{wrapping_text(paragraph.text).replace('--', '-{}-')} {see}".strip()


def _block(block: Block, *, on_one_page: bool = False) -> str:
    match block:
        case Heading():
            label = rf"\label{{{block.anchor}}}" if block.anchor else ""
            aside = rf"\textcolor{{ink{block.colour}}}{{\mbox{{{latex_text(block.aside)}}}}}"
            return rf"\heading{{{wrapping_text(block.text)}{label}}}{{{aside}}}"
        case Paragraph():
            return _text(block)
        case Facts():
            return "\n".join(rf"\fact{{{wrapping_text(row.label)}}}{{{_text(row)}}}" for row in block.rows)
        case Verdict():
            return rf"\verdict{{ink{block.colour}}}{{{latex_text(block.headline)}}}{{{_text(block.text)}}}"
        case Listing():
            return f"{table_latex(block.table, breaks=not on_one_page)}\n{_text(block.note) if block.note else ''}"
        case Picture():
            title = rf"\textbf{{{latex_text(block.title)}}}\par\nopagebreak" + "\n" if block.title else ""
            return title + figure_latex(block.figure, block.look, block.height)
        case Working():
            return "\n".join(map(step_latex, block.steps))
        case _:
            assert_never(block)
