# SPDX-License-Identifier: GPL-2.0-or-later
"""The lab of tools/demo. It runs as root inside tools/sandbox, which cleans up."""
