/** What `--help` and its relatives print. */
import { type HelpTopic, USAGE } from "./arguments.ts";

const OPTIONS = `${USAGE}Options (and corresponding environment variables):
-b     : warn when bytes are mixed up with str; -bb raises instead
-B     : write no .pyc files; also PYTHONDONTWRITEBYTECODE
-c cmd : run a program given as a string (ends the options)
-E     : ignore the PYTHON* environment variables
-h     : print this message; also -? and --help
-i     : prompt after the program ends, even without a terminal; also PYTHONINSPECT
-I     : isolate from the user's environment (implies -E, -P and -s)
-m mod : run a module as a script (ends the options)
-O     : remove assert statements; -OO removes docstrings too; also PYTHONOPTIMIZE
-P     : don't put the program's folder first on sys.path; also PYTHONSAFEPATH
-q     : print no banner before the first prompt
-s     : don't add the user's site folder to sys.path; also PYTHONNOUSERSITE
-S     : don't import site
-u     : don't buffer stdout and stderr; also PYTHONUNBUFFERED
-v     : report each import; -vv reports each file tried; also PYTHONVERBOSE
-V     : print Python's version; -VV adds Taipan's; also --version
-W arg : add a warning filter, as action:message:category:module:lineno; also PYTHONWARNINGS
-x     : skip the script's first line
-X opt : set one of the options that --help-xoptions lists
--check-hash-based-pycs always|default|never : when to compare a .pyc file's hash with its source
--help-env, --help-xoptions, --help-all : describe the variables, the -X options, or everything

Arguments:
file   : a script, a .pyc file, or a folder or zip file that holds __main__.py
-      : read the program from stdin (the default); prompt if that is a terminal
arg ...: what the program finds in sys.argv[1:]
`;

const VARIABLES = `Environment variables, besides those that stand for options:
PYTHONASYNCIODEBUG : turn on asyncio's debug mode
PYTHON_BASIC_REPL  : prompt without editing, history or completion
PYTHONBREAKPOINT   : the function that breakpoint() calls, or 0 for none
PYTHON_COLORS      : 1 to colour output, 0 not to
PYTHON_HISTORY     : where the prompt keeps its history, in place of ~/.python_history
PYTHONIOENCODING   : encoding[:errors] for stdin, stdout and stderr
PYTHONPATH         : folders and zip files to search for modules first, with ':' between them
PYTHONSTARTUP      : a script to run before the first prompt
PYTHONUSERBASE     : the folder of the user's own packages, in place of ~/.local
`;

const X_OPTIONS = `The following implementation-specific options are available:
-X context_aware_warnings=0|1 : keep warning filters in a context variable; also PYTHON_CONTEXT_AWARE_WARNINGS
-X cpu_count=N|default        : what os.cpu_count() gives; also PYTHON_CPU_COUNT
-X dev                        : development mode; also PYTHONDEVMODE
-X faulthandler               : call faulthandler.enable(); also PYTHONFAULTHANDLER
-X frozen_modules=on|off      : whether start-up modules skip the search of sys.path; also PYTHON_FROZEN_MODULES
-X importtime[=2]             : time each import, with 2 also repeated ones; also PYTHONPROFILEIMPORTTIME
-X int_max_str_digits=N       : the most digits between int and str, or 0 for any; also PYTHONINTMAXSTRDIGITS
-X jit=on|off|eager           : compile hot code, no code, or all code to JavaScript; PYTHON_JIT=0 is off
-X lazy_imports=all|normal    : whether every import at the top of a module is lazy; also PYTHON_LAZY_IMPORTS
-X no_debug_ranges            : keep no column numbers in code; also PYTHONNODEBUGRANGES
-X pycache_prefix=PATH        : keep .pyc files in a tree of their own; also PYTHONPYCACHEPREFIX
-X thread_inherit_context=0|1 : whether a thread starts with its starter's context; also PYTHON_THREAD_INHERIT_CONTEXT
-X utf8[=0|1]                 : UTF-8 mode; also PYTHONUTF8
-X warn_default_encoding      : warn when a text file is opened with no encoding; also PYTHONWARNDEFAULTENCODING
`;

export const HELP: Record<HelpTopic, string> = {
  help: OPTIONS,
  "help-env": VARIABLES,
  "help-xoptions": X_OPTIONS,
  "help-all": [OPTIONS, VARIABLES, X_OPTIONS].join("\n"),
};
