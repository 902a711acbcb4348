"""What sysconfig and build tools ask about macOS. Taipan was built by no compiler, so there are no flags to adjust."""

import os

__all__ = ["compiler_fixup", "customize_config_vars", "customize_compiler", "get_platform_osx"]


def compiler_fixup(compiler_so: list[str], cc_args: list[str]) -> list[str]:
    return list(compiler_so)


def customize_config_vars(config_vars: dict[str, object]) -> dict[str, object]:
    return config_vars


def customize_compiler(config_vars: dict[str, object]) -> dict[str, object]:
    return config_vars


def get_platform_osx(config_vars: dict[str, object], osname: str, release: str, machine: str) -> tuple[str, str, str]:
    """The three parts of a name such as macosx-15.0-arm64."""
    import platform

    version = os.environ.get("MACOSX_DEPLOYMENT_TARGET") or platform.mac_ver()[0]
    if not version:
        return osname, release, machine
    return "macosx", ".".join([*version.split("."), "0"][:2]), machine
