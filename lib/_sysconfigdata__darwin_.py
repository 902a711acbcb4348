"""sysconfig looks for a module that is named after sys.platform."""

from _sysconfigdata_taipan import build_time_vars as build_time_vars
