/** The protocols for code that can never be set aside, as beneath a call from C: each call is a barrier. */
import * as attribute from "./attribute.ts";
import * as auditing from "./audit.ts";
import * as calls from "./call.ts";
import * as comparison from "./compare.ts";
import * as display from "./display.ts";
import * as items from "./items.ts";
import * as iteration from "./iteration.ts";
import * as number from "./number.ts";
import * as operators from "./operators.ts";
import { barrier, type Resumable } from "./suspension.ts";

export function plain<A extends unknown[], T>(resumable: (...args: A) => Resumable<T>): (...args: A) => T {
  return (...args) => barrier(() => resumable(...args));
}

export const getAttr = plain(attribute.getAttr);
export const findAttr = plain(attribute.findAttr);
export const setAttr = plain(attribute.setAttr);
export const deleteAttr = plain(attribute.deleteAttr);
export const bindDescriptor = plain(attribute.bindDescriptor);
export const genericFindAttr = plain(attribute.genericFindAttr);
export const genericSetAttr = plain(attribute.genericSetAttr);
export const call = plain(calls.call);
export const call1 = plain(calls.call1);
export const callMethod = plain(calls.callMethod);
export const callSpecial = plain(calls.callSpecial);
export const trySpecial = plain(calls.trySpecial);
export const callWithDict = plain(calls.callWithDict);
export const importFrom = plain(calls.importFrom);
export const isTrue = plain(comparison.isTrue);
export const compare = plain(comparison.compare);
export const equals = plain(comparison.equals);
export const sameOrEqual = plain(comparison.sameOrEqual);
export const repr = plain(display.repr);
export const str = plain(display.str);
export const reprObject = plain(display.reprObject);
export const strObject = plain(display.strObject);
export const formatObject = plain(display.formatObject);
export const toStr = plain(display.toStr);
export const length = plain(items.length);
export const exactLength = plain(items.exactLength);
export const getItem = plain(items.getItem);
export const setItem = plain(items.setItem);
export const deleteItem = plain(items.deleteItem);
export const getSlice = plain(items.getSlice);
export const contains = plain(items.contains);
export const getIterator = plain(iteration.getIterator);
export const iterate = plain(iteration.iterate);
export const toArray = plain(iteration.toArray);
export const toIndex = plain(number.toIndex);
export const toSize = plain(number.toSize);
export const toFloat = plain(number.toFloat);
export const binaryOp = plain(operators.binaryOp);
export const inPlaceOp = plain(operators.inPlaceOp);
export const unaryOp = plain(operators.unaryOp);
export const audit = plain(auditing.audit);
