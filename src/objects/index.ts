/** Loads the members of every built-in type. One line for each file that calls `declareMembers`. */
import "./model/object.ts";
import "./int/int-type.ts";
import "./int/bool-type.ts";
import "./float/float-type.ts";
import "./complex/complex-type.ts";
