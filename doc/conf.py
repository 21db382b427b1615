# SPDX-License-Identifier: GPL-2.0-or-later
"""Sphinx settings. The pages use only what FRR's own manual has."""

project = "SRv6 for OSPFv3 in FRRouting"
highlight_language = "none"
html_show_copyright = False


def setup(app):
    from pygments.lexers.special import TextLexer

    app.add_object_type("clicmd", "clicmd", indextemplate="pair: %s; command")
    app.add_lexer("frr", TextLexer)
