# For csh and tcsh: run `source bin/activate.csh`. To leave the environment, run `deactivate`.

# Another environment may be active.
if ($?_OLD_VIRTUAL_PATH) then
    setenv PATH $_OLD_VIRTUAL_PATH:q
endif
if ($?_OLD_VIRTUAL_PROMPT) then
    set prompt = $_OLD_VIRTUAL_PROMPT:q
endif

setenv VIRTUAL_ENV __VENV_DIR__
setenv VIRTUAL_ENV_PROMPT __VENV_PROMPT__
set _OLD_VIRTUAL_PATH = $PATH:q
setenv PATH $VIRTUAL_ENV:q/__VENV_BIN_NAME__":"$PATH:q
set _virtual_undo = 'setenv PATH $_OLD_VIRTUAL_PATH:q; unsetenv VIRTUAL_ENV; unsetenv VIRTUAL_ENV_PROMPT'

if ($?PYTHONHOME) then
    set _OLD_VIRTUAL_PYTHONHOME = $PYTHONHOME:q
    unsetenv PYTHONHOME
endif
if ($?_OLD_VIRTUAL_PYTHONHOME) then
    set _virtual_undo = $_virtual_undo:q'; setenv PYTHONHOME $_OLD_VIRTUAL_PYTHONHOME:q'
endif

if ($?prompt && ! $?VIRTUAL_ENV_DISABLE_PROMPT) then
    set _OLD_VIRTUAL_PROMPT = $prompt:q
    set _virtual_undo = $_virtual_undo:q'; set prompt = $_OLD_VIRTUAL_PROMPT:q'
    # tcsh gives these characters a meaning in its prompt, so such a name goes in by reference.
    if ($?tcsh && x$VIRTUAL_ENV_PROMPT:q =~ *[%\!\\^]*) then
        set prompt = '(%$VIRTUAL_ENV_PROMPT) '$prompt:q
    else
        set prompt = '('$VIRTUAL_ENV_PROMPT:q') '$prompt:q
    endif
endif

alias deactivate $_virtual_undo:q'; unset _OLD_VIRTUAL_*; unalias deactivate; rehash'
unset _virtual_undo
rehash
