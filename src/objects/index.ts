/** Loads the members of every built-in type. One line for each file that calls `declareMembers`. */
import "./model/object.ts";
