/** Reads bytes by their type. */

import type { BitRange, Field, IntegerType, RecordType, ScalarType, Type } from '../compiler/core/types.ts';

/** Integers beyond 2^53, and floats that JSON has no number for, are strings. A pointer is its address. */
export type VariableValue = number | string | VariableValue[] | { [member: string]: VariableValue };

/** A variable at the moment of the report. */
export interface VariableSnapshot {
  readonly name: string;
  readonly type: Type;
  /** Only the start of a very large one. */
  readonly bytes: DataView;
}

/** For each variable. An array that would pass this is cut short. */
export const MAX_VALUES = 1 << 20;

export function readInteger(bytes: DataView, offset: number, { size, signed }: IntegerType, bits?: BitRange): bigint {
  const { start, width } = bits ?? { start: 0, width: size * 8 };
  let value = 0n;
  for (let index = Math.ceil((start + width) / 8) - 1; index >= 0; index--) {
    value = (value << 8n) | BigInt(bytes.getUint8(offset + index));
  }
  return (signed ? BigInt.asIntN : BigInt.asUintN)(width, value >> BigInt(start));
}

export function readScalar(bytes: DataView, offset: number, type: ScalarType, bits?: BitRange): number | bigint {
  if (type.kind === 'float') return type.size === 4 ? bytes.getFloat32(offset, true) : bytes.getFloat64(offset, true);
  if (type.kind === 'pointer') return bytes.getUint32(offset, true);
  if (type.size === 4 && !bits) return type.signed ? bytes.getInt32(offset, true) : bytes.getUint32(offset, true);
  const value = readInteger(bytes, offset, type, bits);
  return Number.isSafeInteger(Number(value)) ? Number(value) : value;
}

/** The members that have names, with those of anonymous members in their place. */
export function namedFields({ fields }: RecordType): Field[] {
  return fields.flatMap((field) => {
    if (field.name || field.type.kind !== 'record') return field.name ? field : [];
    return namedFields(field.type).map((inner) => ({ ...inner, offset: field.offset + inner.offset }));
  });
}

export function valueOfVariable({ type, bytes }: VariableSnapshot): { value: VariableValue; isWhole: boolean } {
  let budget = MAX_VALUES;
  let isWhole = true;
  const hasRoom = (part: Type, offset: number): boolean => {
    const isCut =
      budget <= 0 ||
      (part.kind !== 'array' &&
        part.kind !== 'record' &&
        offset + part.size > bytes.byteLength &&
        bytes.byteLength < type.size);
    isWhole &&= !isCut;
    return isWhole;
  };
  const read = (part: Type, offset: number, bits?: BitRange): VariableValue => {
    budget--;
    if (part.kind === 'array') {
      const { element, length } = part;
      const elements: VariableValue[] = [];
      for (let at = offset; elements.length < length && hasRoom(element, at); at += element.size)
        elements.push(read(element, at));
      return elements;
    }
    if (part.kind === 'record') {
      const members = namedFields(part).flatMap((field) =>
        hasRoom(field.type, offset + field.offset)
          ? [[field.name, read(field.type, offset + field.offset, field.bits)]]
          : [],
      );
      return Object.fromEntries(members);
    }
    if (part.kind === 'void' || part.kind === 'function') return 0;
    const value = readScalar(bytes, offset, part, bits);
    return typeof value === 'number' && Number.isFinite(value) ? value : String(value);
  };
  return { value: read(type, 0), isWhole };
}
