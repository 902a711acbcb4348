/** The numbers by which the ABI names the slots of types and modules. */
import { systemError } from "../../objects/model/errors.ts";
import type { Int } from "../../objects/model/object.ts";
import { readInt, readInteger, readWord } from "../memory.ts";
import type { Address } from "../native.ts";

/** From 1. Types and modules once shared the first four, and each now has a number of its own as well. */
const NAMES = `
  bf_getbuffer bf_releasebuffer mp_ass_subscript mp_length mp_subscript nb_absolute nb_add nb_and nb_bool nb_divmod
  nb_float nb_floor_divide nb_index nb_inplace_add nb_inplace_and nb_inplace_floor_divide nb_inplace_lshift
  nb_inplace_multiply nb_inplace_or nb_inplace_power nb_inplace_remainder nb_inplace_rshift nb_inplace_subtract
  nb_inplace_true_divide nb_inplace_xor nb_int nb_invert nb_lshift nb_multiply nb_negative nb_or nb_positive nb_power
  nb_remainder nb_rshift nb_subtract nb_true_divide nb_xor sq_ass_item sq_concat sq_contains sq_inplace_concat
  sq_inplace_repeat sq_item sq_length sq_repeat tp_alloc tp_base tp_bases tp_call tp_clear tp_dealloc tp_del
  tp_descr_get tp_descr_set tp_doc tp_getattr tp_getattro tp_hash tp_init tp_is_gc tp_iter tp_iternext tp_methods
  tp_new tp_repr tp_richcompare tp_setattr tp_setattro tp_str tp_traverse tp_members tp_getset tp_free
  nb_matrix_multiply nb_inplace_matrix_multiply am_await am_aiter am_anext tp_finalize am_send tp_vectorcall tp_token
  mod_create mod_exec mod_multiple_interpreters mod_gil bf_getbuffer bf_releasebuffer mp_ass_subscript mp_length
  slot_subslots tp_slots mod_slots tp_name tp_basicsize tp_extra_basicsize tp_itemsize tp_flags mod_name mod_doc
  mod_state_size mod_methods mod_state_traverse mod_state_clear mod_state_free tp_metaclass tp_module mod_abi mod_token`
  .trim()
  .split(/\s+/);
const OLD_MODULE_NAMES = ["mod_create", "mod_exec", "mod_multiple_interpreters", "mod_gil"];

/** Where there are two, the one that every version knows. */
export const SLOT_NUMBERS: Record<string, number> = Object.fromEntries(
  NAMES.map((name) => [name, OLD_MODULE_NAMES.indexOf(name) + 1 || NAMES.indexOf(name) + 1]),
);

export type Owner = "type" | "module";

export function slotName(number: number, owner: Owner): string | undefined {
  const name = (owner === "module" ? OLD_MODULE_NAMES[number - 1] : undefined) ?? NAMES[number - 1];
  return name === "slot_subslots" || name?.startsWith("mod_") === (owner === "module") ? name : undefined;
}

export type Slot = [name: string, value: number];

const ENTRY_SIZE = 16;
const OPTIONAL = 1;
const DEEPEST_NESTING = 5;

/** Flattens an array of `PySlot`, or with `isOld` of `PyType_Slot` or `PyModuleDef_Slot`. */
export function readSlots(
  array: Address,
  isOld: boolean,
  owner: Owner,
  unknown: (number: Int) => unknown,
  depth = 0,
): Slot[] {
  if (depth > DEEPEST_NESTING) throw systemError(`${owner} slots are nested too deeply`);
  const slots: Slot[] = [];
  for (let entry = array; entry !== 0; entry += ENTRY_SIZE) {
    const number = isOld ? readInt(entry) : (readInteger(entry, 2, false) as number);
    if (number === 0) break;
    const name = slotName(number, owner);
    const value = readWord(entry + 8);
    if (name === undefined) {
      if (isOld || !((readInteger(entry + 2, 2, false) as number) & OPTIONAL)) throw unknown(number);
    } else if (name.endsWith("slots"))
      slots.push(...readSlots(value, name !== "slot_subslots", owner, unknown, depth + 1));
    else slots.push([name, value]);
  }
  return slots;
}
