import type { Trigger } from '../../run/cycle';
import { BACKGROUND_UTILISATION } from './pacing';

/** If whole workers miss 25% by more than this share, a fractional worker makes up the difference. */
const MAX_ROUNDING_ERROR = 0.3;

/** Processors given to marking. */
export interface Workers {
  dedicated: number;
  fractional: number;
  maxIdle: number;
}

/** mgcpacer.go, startCycle. */
export function workersFor(procs: number, trigger: Trigger): Workers {
  const wanted = procs * BACKGROUND_UTILISATION;
  const rounded = Math.round(wanted);
  const closeEnough = Math.abs(rounded / wanted - 1) <= MAX_ROUNDING_ERROR;
  const dedicated = closeEnough ? rounded : Math.floor(wanted);
  // A periodic cycle is in no hurry, and should not wake the processors of an idle program.
  const periodicIdle = dedicated > 0 ? 0 : 1;
  return {
    dedicated,
    fractional: closeEnough ? 0 : wanted - dedicated,
    maxIdle: trigger === 'time' ? periodicIdle : procs - dedicated,
  };
}
