/** `taipan/page`: what only some pages need, apart from the library's first download. */
export { type PersistentFolder, persistentFolder } from "./folder.ts";
export { type TurtleCanvas, turtleCanvas, turtleModules } from "./turtle.ts";
