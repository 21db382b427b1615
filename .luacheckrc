-- SPDX-License-Identifier: GPL-2.0-or-later
-- Only what every version of Lua has, and Wireshark's API.
std = "min"
max_line_length = 100
read_globals = {
	"Address", "Field", "Pref", "Proto", "ProtoExpert", "ProtoField", "base", "expert",
	"register_postdissector",
}
