dnl SPDX-License-Identifier: GPL-2.0-or-later
dnl
dnl Records the user's choices in config.sh. FRR's own configure runs later,
dnl from make, once its source has been fetched and patched.

AC_PREREQ([2.69])
AC_INIT([frr-ospf6-srv6], [0.1.0])
AC_CONFIG_SRCDIR([tools/lib/config.sh.in])
AC_CONFIG_AUX_DIR([build-aux])
AM_INIT_AUTOMAKE([foreign -Wall -Wno-portability tar-ustar])

dnl Every --enable-X and --with-X that is not ours is meant for FRR.
AC_DISABLE_OPTION_CHECKING

AC_ARG_VAR([CC], [C compiler])
AC_ARG_VAR([CFLAGS], [C compiler flags])
AC_ARG_VAR([CPPFLAGS], [C preprocessor flags])
AC_ARG_VAR([LDFLAGS], [linker flags])
AC_ARG_VAR([PKG_CONFIG_PATH], [further directories that pkg-config searches])
AC_ARG_VAR([PYTHON], [Python 3 interpreter, with its development files])

AC_DEFUN([REQUIRE_PROGRAM], [
  AC_PATH_PROG([$1], [$2])
  AS_IF([test -z "$$1"],
    [AC_MSG_ERROR([$2 is missing; doc/building.rst lists what the build needs])])
])
REQUIRE_PROGRAM([GIT], [git])
REQUIRE_PROGRAM([FLOCK], [flock])
REQUIRE_PROGRAM([PKG_CONFIG], [pkg-config])

dnl The distribution's Python modules belong to its own interpreter, which
dnl need not be the first on PATH.
AC_PATH_PROG([PYTHON], [python3], [], [/usr/bin:$PATH])
AS_IF([test -z "$PYTHON"], [AC_MSG_ERROR([python3 is missing])])

dnl In order of preference. Without a tree of the user's, make chooses the release.
AC_SUBST([FRR_SERIES], ['10.7 10.3'])
AC_SUBST([FRR_VERSION], [])
AC_SUBST([FRR_SRC], [])
AC_ARG_WITH([frr],
  [AS_HELP_STRING([--with-frr=SERIES],
    [build on FRR 10.7 or 10.3 @<:@10.7 if it can be had@:>@])],
  [AS_CASE([$with_frr], [10.7 | 10.3], [FRR_SERIES=$with_frr],
    [AC_MSG_ERROR([--with-frr takes 10.7 or 10.3])])])
AC_ARG_WITH([frr-src],
  [AS_HELP_STRING([--with-frr-src=DIR],
    [build from a copy of the FRR tree in DIR instead of Debian's source package])],
  [], [with_frr_src=no])
frr_choices=`echo "$FRR_SERIES" | sed 's/ / or /'`
AC_MSG_CHECKING([for FRR])
AS_IF([test "$with_frr_src" = no], [
  AS_IF([test ! -f /etc/debian_version],
    [AC_MSG_ERROR([FRR is fetched on Debian only; use --with-frr-src=DIR])])
  AC_MSG_RESULT([$frr_choices from Debian's source package])
], [
  AS_IF([test ! -f "$with_frr_src/ospf6d/subdir.am"],
    [AC_MSG_ERROR([$with_frr_src is not an FRR source tree])])
  FRR_SRC=`cd "$with_frr_src" && pwd -P`
  FRR_VERSION=`sed -n '/^A._INIT(/s/^[[^0-9]]*\([[0-9.]]*\).*/\1/p' "$FRR_SRC/configure.ac"`
  frr_series=`echo "$FRR_VERSION" | cut -d . -f 1,2`
  AS_VERSION_COMPARE([$frr_series], [10.3],
    [AC_MSG_ERROR([$FRR_SRC is FRR $FRR_VERSION; the patches are for 10.3 and later])])
  AS_IF([test -n "$with_frr" && test "$with_frr" != "$frr_series"],
    [AC_MSG_ERROR([$FRR_SRC is FRR $FRR_VERSION, but --with-frr asks for $with_frr])])
  AC_MSG_RESULT([$FRR_VERSION in $FRR_SRC])
])

AC_SUBST([PRIVATE_LIBYANG], [])
AC_MSG_CHECKING([for libyang >= 2.1.128])
AS_IF([PKG_CONFIG_PATH=$PKG_CONFIG_PATH $PKG_CONFIG --atleast-version=2.1.128 libyang], [
  AC_MSG_RESULT([yes])
], [test -f /etc/debian_version], [
  PRIVATE_LIBYANG=3.12.2
  AC_MSG_RESULT([no, building $PRIVATE_LIBYANG privately])
  REQUIRE_PROGRAM([CMAKE], [cmake])
], [
  AC_MSG_ERROR([install libyang 2.1.128 or later, or point PKG_CONFIG_PATH at it])
])

dnl FRR's scripts and its topotests expect /etc/frr and /var/run/frr under
dnl every prefix.
AS_IF([test "$sysconfdir" = '${prefix}/etc'], [sysconfdir=/etc])
AS_IF([test "$localstatedir" = '${prefix}/var'], [localstatedir=/var])

AC_SUBST([USER_ARGS], [$ac_configure_args])

AC_CONFIG_FILES([Makefile config.sh:tools/lib/config.sh.in])
AC_OUTPUT
