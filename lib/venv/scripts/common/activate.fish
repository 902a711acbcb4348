# For fish: run `source bin/activate.fish`. To leave the environment, run `deactivate`.

if set -q _OLD_VIRTUAL_PATH; and functions -q deactivate
    deactivate
end

function deactivate --description "Leave the virtual environment"
    set -gx PATH $_OLD_VIRTUAL_PATH
    if set -q _OLD_VIRTUAL_PYTHONHOME
        set -gx PYTHONHOME $_OLD_VIRTUAL_PYTHONHOME
    end
    if functions -q _prompt_outside_environment
        functions -e fish_prompt
        functions -c _prompt_outside_environment fish_prompt
        functions -e _prompt_outside_environment
    end
    set -e _OLD_VIRTUAL_PATH _OLD_VIRTUAL_PYTHONHOME VIRTUAL_ENV VIRTUAL_ENV_PROMPT
    functions -e deactivate
end

set -gx VIRTUAL_ENV __VENV_DIR__
set -gx VIRTUAL_ENV_PROMPT __VENV_PROMPT__
set -g _OLD_VIRTUAL_PATH $PATH
set -gx PATH "$VIRTUAL_ENV"/__VENV_BIN_NAME__ $PATH

if set -q PYTHONHOME
    set -g _OLD_VIRTUAL_PYTHONHOME $PYTHONHOME
    set -e PYTHONHOME
end

if test -z "$VIRTUAL_ENV_DISABLE_PROMPT"; and functions -q fish_prompt
    functions -c fish_prompt _prompt_outside_environment
    function fish_prompt
        # The usual prompt goes first, since it may show the last command's status.
        set -l usual (_prompt_outside_environment | string collect)
        printf '(%s) %s' "$VIRTUAL_ENV_PROMPT" "$usual"
    end
end
