-- SPDX-License-Identifier: GPL-2.0-or-later
--
-- Decodes OSPFv3's segment routing LSAs in Wireshark; see doc/wireshark.rst.
--
-- Wireshark's OSPF dissector cannot be extended. So this one runs after it, reads each
-- LS Update again, and adds a tree of its own.
--
-- An LSA or a TLV is described by a layout: its name, then its parts in the order of
-- the RFC's figure. A part is a function(bytes, item) that takes octets from the front
-- of "bytes" and shows them under "item". It returns false once it has reported a fault.
--
-- This runs on Lua 5.2 and 5.4, which have no bit operations in common.

local proto = Proto("ospf6sr", "OSPFv3 Segment Routing")

proto.prefs.adj_sid_type = Pref.uint("Adj-SID per Algorithm sub-TLV", 32768,
	"The first number of ospf6d's sub-tlv-types. 0 turns it off.")
proto.prefs.lan_adj_sid_type = Pref.uint("LAN Adj-SID per Algorithm sub-TLV", 32769,
	"The second number of ospf6d's sub-tlv-types. 0 turns it off.")

local MALFORMED = ProtoExpert.new("ospf6sr.malformed", "Malformed",
	expert.group.MALFORMED, expert.severity.ERROR)
local TRUNCATED = ProtoExpert.new("ospf6sr.truncated", "Cut short by the capture",
	expert.group.UNDECODED, expert.severity.WARN)
local UNDECODED = ProtoExpert.new("ospf6sr.undecoded", "Not decoded",
	expert.group.UNDECODED, expert.severity.NOTE)
proto.experts = { MALFORMED, TRUNCATED, UNDECODED }

---- Names of values

-- As ospf6d shows them (ospf6d/wire/behavior.c)
local BEHAVIORS = {
	[16] = "End.DX6", [17] = "End.DX4", [18] = "End.DT6", [19] = "End.DT4", [20] = "End.DT46",
	[60] = "uDX6", [61] = "uDX4", [62] = "uDT6", [63] = "uDT4", [64] = "uDT46",
	[93] = "End.B6.Encaps NEXT-CSID", [94] = "End.B6.Encaps.Red NEXT-CSID",
	[95] = "End.BM NEXT-CSID", [96] = "End.LBS NEXT-CSID", [97] = "End.XLBS NEXT-CSID",
}
for codepoint, name in pairs {
	[114] = "B6.Encaps", [115] = "BM", [116] = "DX6", [117] = "DX4", [118] = "DT6",
	[119] = "DT4", [120] = "DT46", [121] = "DX2", [122] = "DX2V", [123] = "DT2U",
	[124] = "DT2M", [127] = "B6.Encaps.Red", [140] = "LBS", [141] = "XLBS",
} do
	BEHAVIORS[codepoint] = "End." .. name .. " REPLACE-CSID"
end
-- A behavior with flavors has two runs of four code points: without USD, and with it.
for name, first in pairs {
	["End"] = { 1, 28 }, ["End.X"] = { 5, 32 }, ["uN"] = { 43, 47 }, ["uA"] = { 52, 56 },
	["End.T NEXT-CSID"] = { 85, 89 }, ["End REPLACE-CSID"] = { 101, 128 },
	["End.X REPLACE-CSID"] = { 105, 132 }, ["End.T REPLACE-CSID"] = { 109, 136 },
} do
	for i, flavors in ipairs { "", " PSP", " USP", " PSP/USP" } do
		BEHAVIORS[first[1] + i - 1] = name .. flavors
		BEHAVIORS[first[2] + i - 1] = name .. flavors .. (i == 1 and " USD" or "/USD")
	end
end

local ROUTE_TYPES = { "intra-area", "inter-area", "external-1", "external-2", "nssa-1", "nssa-2" }
local LINK_TYPES = { "point-to-point", "transit", [4] = "virtual" }
local METRIC_TYPES = { [0] = "igp", "delay", "te", "bandwidth" }
local FAMILIES = { [0] = "IPv4", "IPv6" }
local MSD_TYPES = {
	"base-mpls-imposition", "erld",
	[41] = "max-segs-left", [42] = "max-end-pop", [44] = "max-h-encaps", [45] = "max-end-d",
}

---- Reading. "bytes" is what is left to read of a Tvb, from "offset" up to "stop".

local function left(bytes)
	return bytes.stop - bytes.offset
end

local function malformed(item, ...)
	item:add_proto_expert_info(MALFORMED, string.format(...))
	return false
end

-- Missing octets are not the sender's fault if they would follow the end of a cut frame.
local function holds(bytes, size, item, what)
	if size <= left(bytes) then
		return true
	end
	local is_cut = bytes.offset + size <= bytes.stop + bytes.uncaptured
	item:add_proto_expert_info(is_cut and TRUNCATED or MALFORMED,
		string.format("%s needs %d octets, %d are left", what, size, left(bytes)))
	return false
end

local function peek(bytes, size, skip)
	return bytes.tvb(bytes.offset + (skip or 0), size)
end

local function advance(bytes, size)
	bytes.offset = math.min(bytes.offset + size, bytes.stop)
end

local function take(bytes, size, item, what)
	local range = holds(bytes, size, item, what) and peek(bytes, size)
	advance(bytes, size)
	return range
end

-- Splits off the next "size" octets, or as many of them as there are.
local function split(bytes, size)
	local part = { tvb = bytes.tvb, offset = bytes.offset }
	advance(bytes, size)
	part.stop = bytes.offset
	part.uncaptured = math.min(bytes.uncaptured, size - left(part))
	return part
end

local function padding(size)
	return -size % 4
end

local function read(parts, bytes, item)
	for _, part in ipairs(parts) do
		if not part(bytes, item) then
			return false
		end
	end
	return true
end

---- Kinds of parts

local fields = {}

local function field(kind, name, label, ...)
	fields[#fields + 1] = ProtoField[kind]("ospf6sr." .. name, label, ...)
	return fields[#fields]
end

-- A field of a fixed size. "describe" turns its range into words for the TLV's own line.
local function fixed(size, label, shown, describe)
	return function(bytes, item)
		local range = take(bytes, size, item, label)
		if range then
			item:add(shown, range)
			item:append_text(describe and ", " .. describe(range) or "")
		end
		return range
	end
end

local function reserved(size)
	return function(bytes, item)
		return take(bytes, size, item, "Reserved")
	end
end

local function number(size, name, label, names)
	return fixed(size, label, field("uint32", name, label, base.DEC, names))
end

local function hex(size, name, label)
	return fixed(size, label, field("uint" .. 8 * size, name, label, base.HEX))
end

local function float(name, label)
	return fixed(4, label, field("float", name, label .. " (bytes/s)"))
end

local function ipv4(name, label)
	return fixed(4, label, field("ipv4", name, label), function(range)
		return tostring(range:ipv4())
	end)
end

local function ipv6(name, label)
	return fixed(16, label, field("ipv6", name, label), function(range)
		return tostring(range:ipv6())
	end)
end

-- "bits" names the flags from the most significant one on; "-" stands for an unused one.
local function flags(size, name, label, bits)
	local whole, each = field("uint" .. 8 * size, name, label, base.HEX), {}
	local mask = 2 ^ (8 * size)
	for bit in bits:gmatch("%S+") do
		mask = math.floor(mask / 2)
		if bit ~= "-" then
			each[#each + 1] = field("bool", name .. "." .. bit:lower(), bit, 8 * size, nil, mask)
		end
	end
	return function(bytes, item)
		local range = take(bytes, size, item, label)
		if range then
			local subtree = item:add(whole, range)
			for _, flag in ipairs(each) do
				subtree:add(flag, range)
			end
		end
		return range
	end
end

-- The parts again and again, up to the end
local function list(...)
	local parts = { ... }
	return function(bytes, item)
		while left(bytes) > 0 do
			if not read(parts, bytes, item) then
				return false
			end
		end
		return true
	end
end

-- A number that a later part needs. It is kept as bytes[key].
local function kept(key, part)
	return function(bytes, item)
		local range = part(bytes, item)
		bytes[key] = range and range:uint()
		return range
	end
end

-- RFC 5340 A.4.1: as many words as the prefix length needs. RFC 8666 section 5 has IPv4 too.
local function prefix(shown_ipv6, shown_ipv4)
	return function(bytes, item)
		local length, is_ipv4 = bytes.prefix_length, bytes.family == 0
		if length > (is_ipv4 and 32 or 128) then
			return malformed(item, "A prefix length of %d is too long", length)
		end
		local size = is_ipv4 and 4 or math.ceil(length / 32) * 4
		local range = take(bytes, size, item, "Prefix")
		if not range then
			return false
		end
		local groups = {}
		for i = 1, 8 do
			groups[i] = 2 * i <= size and ("%x"):format(range(2 * i - 2, 2):uint()) or "0"
		end
		local address = is_ipv4 and range:ipv4() or Address.ipv6(table.concat(groups, ":"))
		item:add(is_ipv4 and shown_ipv4 or shown_ipv6, range, address)
		item:append_text((", %s/%d"):format(tostring(address), length))
		return true
	end
end

---- TLVs (RFC 8362 section 3)

local TLV = field("string", "tlv", "TLV")
local VALUE = field("bytes", "value", "Value")
local tlv_header = { number(2, "tlv.type", "Type"), number(2, "tlv.length", "Length") }
local UNKNOWN = { name = "Unknown" }

local function read_layout(layout, bytes, item)
	if read(layout, bytes, item) and left(bytes) > 0 then
		item:add(VALUE, peek(bytes, left(bytes))):add_proto_expert_info(UNDECODED)
	end
end

-- TLVs up to the end. "layouts" has one for each known type.
local function tlvs(layouts)
	return list(function(bytes, parent)
		if not holds(bytes, 4, parent, "A TLV header") then
			return false
		end
		local length = peek(bytes, 2, 2):uint()
		local layout = layouts[peek(bytes, 2):uint()] or UNKNOWN
		-- Peers of early drafts pad every locator to 128 bits.
		if peek(bytes, 4):uint() == 0 then
			return take(bytes, 4)
		end
		local item = parent:add(TLV, peek(bytes, math.min(4 + length, left(bytes))), layout.name)
		read(tlv_header, bytes, item)
		holds(bytes, length, item, "The value")
		read_layout(layout, split(bytes, length), item)
		advance(bytes, padding(length))
		return true
	end)
end

---- Parts that several layouts have

local algorithm = number(1, "algorithm", "Algorithm")
local metric_type = number(1, "metric_type", "Metric Type", METRIC_TYPES)
local METRIC = field("uint32", "metric", "Metric", base.DEC)
local function metric(size)
	return fixed(size, "Metric", METRIC)
end
local neighbor = ipv4("neighbor", "Neighbor Router ID")
local weight = number(1, "weight", "Weight")
local options = hex(3, "options", "Options")
local prefix_length = kept("prefix_length", number(1, "prefix_length", "Prefix Length"))
local prefix_options = flags(1, "prefix_options", "Prefix Options", "AC EL N DN P - LA NU")
local srlgs = list(number(4, "srlg", "SRLG"))
local extended_admin_group = list(hex(4, "extended_admin_group", "Extended Admin Group"))
local bandwidth = float("bandwidth", "Bandwidth")
local max_delay = number(3, "max_delay", "Maximum Delay (us)")
local msds = list(number(1, "msd.type", "MSD Type", MSD_TYPES), number(1, "msd.value", "MSD Value"))

-- Sub-TLVs that locators and prefixes have under different types
local FORWARDING_ADDRESS = { name = "Forwarding Address",
	ipv6("forwarding_address", "Forwarding Address") }
local ROUTE_TAG = { name = "Route Tag", number(4, "route_tag", "Route Tag") }
local SOURCE_ROUTER_ID = { name = "Prefix Source Router-ID",
	ipv4("source_router", "Source Router ID") }
local SOURCE_ADDRESS = { name = "Prefix Source Address", ipv6("source_address", "Source Address") }
local ADMIN_TAG = { name = "Administrative Tag", list(number(4, "admin_tag", "Tag")) }

---- SRv6 (RFC 9513 sections 7 to 10)

local sid = ipv6("sid", "SID")
local behavior = fixed(2, "Behavior", field("uint16", "behavior", "Behavior", base.DEC, BEHAVIORS),
	function(range)
		return BEHAVIORS[range:uint()] or "behavior " .. range:uint()
	end)
local end_x_flags = flags(1, "end_x.flags", "Flags", "B S P")

local SID_STRUCTURE = { name = "SID Structure",
	number(1, "structure.block", "Locator Block Length"),
	number(1, "structure.node", "Locator Node Length"),
	number(1, "structure.function", "Function Length"),
	number(1, "structure.argument", "Argument Length") }

-- Section 10 names only type 30, so peers send it under End SIDs too.
local END_SID = { name = "End SID", hex(1, "end.flags", "Flags"), reserved(1), behavior, sid,
	tlvs { [10] = SID_STRUCTURE, [30] = SID_STRUCTURE } }
local END_X_SID = { name = "End.X SID", behavior, end_x_flags, reserved(1), algorithm, weight,
	reserved(2), sid, tlvs { [30] = SID_STRUCTURE } }
local LAN_END_X_SID = { name = "LAN End.X SID", behavior, end_x_flags, reserved(1), algorithm,
	weight, reserved(2), neighbor, sid, tlvs { [30] = SID_STRUCTURE } }

local LOCATOR = { name = "Locator", number(1, "route_type", "Route Type", ROUTE_TYPES), algorithm,
	prefix_length, prefix_options, metric(4), prefix(field("ipv6", "locator", "Locator")),
	tlvs { END_SID, FORWARDING_ADDRESS, ROUTE_TAG, SOURCE_ROUTER_ID, SOURCE_ADDRESS, ADMIN_TAG } }

---- SR-MPLS (RFC 8665 section 3, RFC 8666, draft-ietf-lsr-algorithm-related-adjacency-sid)

local label = fixed(3, "Label", field("uint24", "label", "Label", base.DEC, nil, 0x0fffff))
local index = number(4, "index", "Index")

local function label_or_index(bytes, item)
	local size = left(bytes) + bytes.uncaptured
	if size ~= 3 and size ~= 4 then
		return malformed(item, "A label has 3 octets and an index 4, not %d", size)
	end
	return (size == 3 and label or index)(bytes, item)
end

local range_size = field("uint24", "range_size", "Range Size", base.DEC)
local adj_sid_flags = flags(1, "adj_sid.flags", "Flags", "B V L G P")

-- RFC 8665 has type 1 for the first label, and RFC 8666 type 7.
local SID_LABEL = { name = "SID/Label", label_or_index }
local function label_block(name)
	return { name = name, fixed(3, "Range Size", range_size), reserved(1),
		tlvs { [1] = SID_LABEL, [7] = SID_LABEL } }
end

local PREFIX_SID = { name = "Prefix-SID", flags(1, "prefix_sid.flags", "Flags", "- NP M E V L"),
	algorithm, reserved(2), label_or_index }
local ADJ_SID = { name = "Adj-SID", adj_sid_flags, weight, reserved(2), label_or_index }
local LAN_ADJ_SID = { name = "LAN Adj-SID", adj_sid_flags, weight, reserved(2), neighbor,
	label_or_index }
local ALGORITHM_ADJ_SID = { name = "Adj-SID per Algorithm", adj_sid_flags, weight, algorithm,
	reserved(1), label_or_index }
local ALGORITHM_LAN_ADJ_SID = { name = "LAN Adj-SID per Algorithm", adj_sid_flags, weight,
	algorithm, reserved(1), neighbor, label_or_index }

---- Flexible Algorithm Definitions (RFC 9350 sections 5.2 and 7, RFC 9843, RFC 9917)

local group_flags = flags(1, "bandwidth.flags", "Flags", "G")

local DEFINITION = { name = "Flexible Algorithm Definition", algorithm, metric_type,
	number(1, "fad.calculation_type", "Calculation Type"), number(1, "fad.priority", "Priority"),
	tlvs {
		[1] = { name = "Exclude Admin Group", extended_admin_group },
		[2] = { name = "Include-Any Admin Group", extended_admin_group },
		[3] = { name = "Include-All Admin Group", extended_admin_group },
		[4] = { name = "Definition Flags", flags(4, "fad.flags", "Flags", "M") },
		[5] = { name = "Exclude SRLG", srlgs },
		[6] = { name = "Exclude Minimum Bandwidth", bandwidth },
		[7] = { name = "Exclude Maximum Delay", reserved(1), max_delay },
		[8] = { name = "Reference Bandwidth", group_flags, reserved(3), bandwidth,
			float("granularity", "Granularity") },
		[9] = { name = "Bandwidth Thresholds", group_flags, reserved(3),
			list(bandwidth, metric(4)) },
		[10] = { name = "Exclude Reverse Admin Group", extended_admin_group },
		[11] = { name = "Include-Any Reverse Admin Group", extended_admin_group },
		[12] = { name = "Include-All Reverse Admin Group", extended_admin_group },
	} }

---- Links (RFC 8362 section 3.2, RFC 9492)

local delay_flags = flags(1, "delay.flags", "Flags", "A")

-- RFC 9492 section 5: a mask of applications. Only its first word has known bits.
local function application_mask(key, first_word)
	return function(bytes, item)
		local size = bytes[key]
		if size ~= 0 and size ~= 4 and size ~= 8 then
			return malformed(item, "A mask has 0, 4 or 8 octets, not %d", size)
		end
		return size == 0 or read({ first_word, reserved(size - 4) }, bytes, item)
	end
end

local ASLA = { name = "Application-Specific Link Attributes",
	kept("standard", number(1, "asla.standard_length", "Standard Mask Length")),
	kept("user", number(1, "asla.user_length", "User-Defined Mask Length")), reserved(2),
	application_mask("standard", flags(4, "asla.standard", "Standard Applications", "R S F X")),
	application_mask("user", hex(4, "asla.user", "User-Defined Applications")),
	tlvs {
		[12] = { name = "SRLG", srlgs },
		[13] = { name = "Link Delay", delay_flags, number(3, "delay", "Delay (us)") },
		[14] = { name = "Min/Max Link Delay", delay_flags,
			number(3, "min_delay", "Minimum Delay (us)"), reserved(1), max_delay },
		[15] = { name = "Delay Variation", reserved(1),
			number(3, "delay_variation", "Delay Variation (us)") },
		[16] = { name = "Link Loss", delay_flags, number(3, "loss", "Loss (0.000003%)") },
		[17] = { name = "Residual Bandwidth", bandwidth },
		[18] = { name = "Available Bandwidth", bandwidth },
		[19] = { name = "Utilized Bandwidth", bandwidth },
		[20] = { name = "Admin Group", hex(4, "admin_group", "Admin Group") },
		[21] = { name = "Extended Admin Group", extended_admin_group },
		[22] = { name = "TE Metric", number(4, "te_metric", "TE Metric") },
		[34] = { name = "Generic Metric", metric_type, reserved(3), metric(4) },
	} }

-- A type that IANA has assigned wins over the preferences.
local function experimental(_, type)
	return type ~= 0 and (type == proto.prefs.adj_sid_type and ALGORITHM_ADJ_SID
		or type == proto.prefs.lan_adj_sid_type and ALGORITHM_LAN_ADJ_SID)
end

local ROUTER_LINK = { name = "Router-Link", number(1, "link.type", "Link Type", LINK_TYPES),
	reserved(1), metric(2), number(4, "link.interface_id", "Interface ID"),
	number(4, "link.neighbor_interface_id", "Neighbor Interface ID"), neighbor,
	tlvs(setmetatable({
		[5] = ADJ_SID,
		[6] = LAN_ADJ_SID,
		[8] = { name = "Graceful-Link-Shutdown" }, -- RFC 8379 section 4.4
		[9] = { name = "Link MSD", msds },
		[11] = ASLA,
		[23] = { name = "Maximum Link Bandwidth", bandwidth },
		[24] = { name = "Local Interface Address", list(ipv6("link.local_address", "Address")) },
		[25] = { name = "Remote Interface Address", list(ipv6("link.remote_address", "Address")) },
		[31] = END_X_SID,
		[32] = LAN_END_X_SID,
	}, { __index = experimental })) }

---- Prefixes and ASBRs (RFC 8362 sections 3.4 to 3.7, RFC 9350 sections 9 and 10.2)

local address_prefix = prefix(field("ipv6", "prefix", "Prefix"),
	field("ipv4", "prefix_ipv4", "Prefix"))
local prefix_sub_tlvs = tlvs {
	[1] = FORWARDING_ADDRESS,
	[3] = ROUTE_TAG,
	[4] = PREFIX_SID,
	[26] = { name = "Flexible Algorithm Prefix Metric", algorithm,
		flags(1, "fapm.flags", "Flags", "E"), reserved(2), metric(4) },
	[27] = SOURCE_ROUTER_ID,
	[28] = SOURCE_ADDRESS,
	[39] = ADMIN_TAG,
}

local function prefix_tlv(name, first_octet)
	return { name = name, first_octet, metric(3), prefix_length, prefix_options, reserved(2),
		address_prefix, prefix_sub_tlvs }
end

-- RFC 8666 section 5. Another family's prefix has no known size.
local function known_family(bytes, item)
	if not FAMILIES[bytes.family] then
		item:add_proto_expert_info(UNDECODED, "Unknown address family")
	end
	return FAMILIES[bytes.family]
end

local extended_tlvs = tlvs {
	[1] = ROUTER_LINK,
	[3] = prefix_tlv("Inter-Area-Prefix", reserved(1)),
	[4] = { name = "Inter-Area-Router", reserved(1), options, reserved(1), metric(3),
		ipv4("asbr", "Destination Router ID"),
		tlvs { [33] = { name = "Flexible Algorithm ASBR Metric", algorithm, reserved(3),
			metric(4) } } },
	[5] = prefix_tlv("External-Prefix", flags(1, "external.flags", "Flags", "- - - - - E")),
	[6] = prefix_tlv("Intra-Area-Prefix", reserved(1)),
	[9] = { name = "Extended Prefix Range", prefix_length,
		kept("family", number(1, "family", "Address Family", FAMILIES)),
		fixed(2, "Range Size", range_size), reserved(4), known_family, address_prefix,
		prefix_sub_tlvs },
}

---- Router Information (RFC 7770)

local HOSTNAME = field("string", "hostname", "Hostname")

-- RFC 5642 section 3.1
local function hostname(bytes, item)
	return fixed(math.max(left(bytes), 1), "Hostname", HOSTNAME)(bytes, item)
end

local information_tlvs = tlvs {
	[1] = { name = "Informational Capabilities", flags(4, "capabilities", "Capabilities",
		"Restart Restart_Helper Stub_Router TE P2P_over_LAN Experimental_TE") },
	[7] = { name = "Dynamic Hostname", hostname },
	[8] = { name = "SR-Algorithm", algorithm, list(algorithm) },
	[9] = label_block("SID/Label Range"),
	[12] = { name = "Node MSD", msds },
	[14] = label_block("SR Local Block"),
	[15] = { name = "SRMS Preference", number(1, "srms_preference", "Preference"), reserved(3) },
	[16] = DEFINITION,
	[20] = { name = "SRv6 Capabilities", flags(2, "srv6.flags", "Flags", "- O"), reserved(2),
		tlvs {} },
}

---- LSAs, by function code

local LSAS = {
	[12] = { name = "Router Information", information_tlvs },
	[33] = { name = "E-Router", flags(1, "router.flags", "Flags", "- - - Nt - V E B"), options,
		extended_tlvs },
	[35] = { name = "E-Inter-Area-Prefix", extended_tlvs },
	[36] = { name = "E-Inter-Area-Router", extended_tlvs },
	[37] = { name = "E-AS-External", extended_tlvs },
	[39] = { name = "E-NSSA", extended_tlvs },
	[41] = { name = "E-Intra-Area-Prefix", reserved(2),
		hex(2, "referenced.type", "Referenced LS Type"),
		number(4, "referenced.id", "Referenced Link State ID"),
		ipv4("referenced.router", "Referenced Advertising Router"), extended_tlvs },
	[42] = { name = "SRv6 Locator", tlvs { [1] = LOCATOR } },
}

local LSA = field("string", "lsa", "LSA")
local LSA_HEADER_SIZE = 20
local lsa_header = {
	number(2, "lsa.age", "Age"), hex(2, "lsa.type", "LS Type"),
	number(4, "lsa.id", "Link State ID"), ipv4("lsa.router", "Advertising Router"),
	hex(4, "lsa.sequence", "Sequence Number"), reserved(2), number(2, "lsa.length", "Length"),
}

proto.fields = fields

---- Packets (RFC 5340 A.3.5)

local OSPF_VERSION, LS_UPDATE, UPDATE_HEADER_SIZE = 3, 4, 20

local function read_lsa(layout, length, bytes, parent)
	local item = parent:add(LSA, peek(bytes, math.min(math.max(length, LSA_HEADER_SIZE),
		left(bytes))), layout.name)
	read(lsa_header, bytes, item)
	if length < LSA_HEADER_SIZE then
		return malformed(item, "An LSA of %d octets is shorter than its header", length)
	end
	holds(bytes, length - LSA_HEADER_SIZE, item, "The body")
	read_layout(layout, split(bytes, length - LSA_HEADER_SIZE), item)
	return true
end

-- Our tree is added with the first LSA of ours, so that other packets do not match "ospf6sr".
local function read_update(bytes, tree)
	local whole, count, root = peek(bytes, left(bytes)), peek(bytes, 4, 16):uint(), nil
	advance(bytes, UPDATE_HEADER_SIZE)
	for _ = 1, count do
		if left(bytes) < LSA_HEADER_SIZE then
			return root and holds(bytes, LSA_HEADER_SIZE, root, "An LSA header")
		end
		local layout = LSAS[peek(bytes, 2, 2):bitfield(3, 13)]
		local length = peek(bytes, 2, 18):uint()
		if layout then
			root = root or tree:add(proto, whole)
			if not read_lsa(layout, length, bytes, root) then
				return
			end
		elseif length < LSA_HEADER_SIZE then
			return
		else
			advance(bytes, length)
		end
	end
end

-- The version is a packet's first octet, also if the packet was reassembled or decrypted.
local versions = Field.new("ospf.version")

function proto.dissector(_, _, tree)
	for _, version in ipairs { versions() } do
		local tvb = version.source
		local rest = { tvb = tvb, offset = version.offset, stop = tvb:len(),
			uncaptured = tvb:reported_len() - tvb:len() }
		if version.value == OSPF_VERSION and left(rest) >= UPDATE_HEADER_SIZE
			and peek(rest, 1, 1):uint() == LS_UPDATE then
			-- The packet's length leaves out an authentication trailer.
			local packet = split(rest, math.max(peek(rest, 2, 2):uint(), UPDATE_HEADER_SIZE))
			read_update(packet, tree)
		end
	end
end

register_postdissector(proto)
