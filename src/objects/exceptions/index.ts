/** Loads the members of the built-in exception types. */
import "./base.ts";
import "./docs.ts";
import "./group.ts";
import "./os-error.ts";
import "./standard.ts";
import "./unicode-errors.ts";
