dnl SPDX-License-Identifier: GPL-2.0-or-later
dnl
dnl What differs among the releases of FRR, for ospf6d/core/compat.h and zebra. The
dnl headers are searched, since they do not compile before make has run.

dnl OSPF6_SR_FIND(SYMBOL, HEADER, TEXT)
AC_DEFUN([OSPF6_SR_FIND], [
  AC_MSG_CHECKING([for $3 in $2])
  AS_IF([grep -qF '$3' "$srcdir/$2"], [
    AC_DEFINE([$1], [1], [$2 has $3])
    AC_MSG_RESULT([yes])
  ], [AC_MSG_RESULT([no])])
])

OSPF6_SR_FIND([HAVE_OSPF6_ZCLIENT], [ospf6d/ospf6_zebra.h], [ospf6_zclient])
OSPF6_SR_FIND([HAVE_SRV6_ENCAP_BEHAVIOR], [lib/zclient.h], [srv6_encap_behavior])
OSPF6_SR_FIND([HAVE_SRV6_ENCAP_SOURCE], [lib/nexthop.h], [encap_source])
OSPF6_SR_FIND([HAVE_SRV6_LOCAL_ONLY_SIDS], [lib/zclient.h], [is_localonly])
OSPF6_SR_FIND([HAVE_SRV6_NOTIFY_BUFFER], [lib/zclient.h], [size_t loc_size])
OSPF6_SR_FIND([HAVE_ZAPI_ROUTE_INIT], [lib/zclient.h], [zapi_route_init])
