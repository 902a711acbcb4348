# For PowerShell: run `. bin/Activate.ps1`. To leave the environment, run `deactivate`.

if (Test-Path variable:global:_OutsideEnvironment) { deactivate }

$global:_OutsideEnvironment = @{ Path = $env:PATH; PythonHome = $env:PYTHONHOME; Prompt = $function:prompt }

function global:deactivate {
    $env:PATH = $global:_OutsideEnvironment.Path
    $env:PYTHONHOME = $global:_OutsideEnvironment.PythonHome
    Set-Item function:global:prompt $global:_OutsideEnvironment.Prompt
    Remove-Item env:VIRTUAL_ENV, env:VIRTUAL_ENV_PROMPT, function:deactivate -ErrorAction SilentlyContinue
    Remove-Variable _OutsideEnvironment -Scope Global
}

$env:VIRTUAL_ENV = __VENV_DIR__
$env:VIRTUAL_ENV_PROMPT = __VENV_PROMPT__
$env:PATH = [IO.Path]::Combine($env:VIRTUAL_ENV, __VENV_BIN_NAME__) + [IO.Path]::PathSeparator + $env:PATH
$env:PYTHONHOME = $null

if (-not $env:VIRTUAL_ENV_DISABLE_PROMPT) {
    function global:prompt { '(' + $env:VIRTUAL_ENV_PROMPT + ') ' + (& $global:_OutsideEnvironment.Prompt) }
}
