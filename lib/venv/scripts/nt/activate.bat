@echo off
rem For cmd: run Scripts\activate.bat. To leave the environment, run deactivate.

if defined _OLD_VIRTUAL_PATH call "%~dp0deactivate.bat"

rem This file is UTF-8.
for /f "tokens=2 delims=:." %%p in ('"%SystemRoot%\System32\chcp.com"') do set "_VIRTUAL_CODE_PAGE=%%p"
"%SystemRoot%\System32\chcp.com" 65001 >nul
set "VIRTUAL_ENV=__VENV_DIR__"
set "VIRTUAL_ENV_PROMPT=__VENV_PROMPT__"
"%SystemRoot%\System32\chcp.com" %_VIRTUAL_CODE_PAGE% >nul
set "_VIRTUAL_CODE_PAGE="

if not defined PROMPT set "PROMPT=$P$G"
set "_OLD_VIRTUAL_PATH=%PATH%"
set "_OLD_VIRTUAL_PROMPT=%PROMPT%"
set "_OLD_VIRTUAL_PYTHONHOME=%PYTHONHOME%"
set "PYTHONHOME="
set "PATH=%VIRTUAL_ENV%\__VENV_BIN_NAME__;%PATH%"
if not defined VIRTUAL_ENV_DISABLE_PROMPT set "PROMPT=(%VIRTUAL_ENV_PROMPT:$=$$%) %PROMPT%"
