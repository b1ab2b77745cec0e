import { type Bytes, type CpuSeconds, SECONDS_PER_NS } from '../../base/units';
import { stackScanNs } from '../costs';
import type { Process } from './process';

/** mgcmark.go, markroot and gcDrain: one cycle's marking, in Go's order: the globals, each stack, then the heap. */
export class MarkWork {
  cpu: CpuSeconds = 0;
  rootWork: Bytes = 0;
  readonly stackBytes: Bytes;
  readonly stackCpu: CpuSeconds;
  private readonly stackCount: number;
  private readonly fixedCpu: CpuSeconds;
  private readonly rootCpu: CpuSeconds;
  private readonly markCost: number;
  private scannedStacks: number;

  /** Starts marking. Any stacks that the collector scans at once are already in `cpu`. */
  constructor(private readonly process: Process) {
    const { costs, stacks, heap, globalsBytes } = process;
    this.markCost = process.segment.markCost;
    const scale = this.markCost * SECONDS_PER_NS;
    this.stackCount = stacks.count;
    this.stackBytes = stacks.scannableBytes;
    this.stackCpu = stackScanNs(costs, stacks.usedBytes) * scale;
    this.fixedCpu = (costs.cycleNs + costs.globalByteNs * globalsBytes) * scale;
    this.rootCpu = this.fixedCpu + this.stackCpu * this.stackCount;
    this.scannedStacks = heap.startMarking(this.stackCount);
    this.cpu = this.scannedStacks * this.stackCpu;
    this.rootWork = this.scannedStacks * stacks.usedBytes;
  }

  get heapWork(): Bytes {
    return this.process.heap.marking.work;
  }

  get done(): boolean {
    return this.cpu >= this.rootCpu && this.process.heap.marking.done;
  }

  /** Marks for this much CPU time, or until done. */
  advance(budget: CpuSeconds): void {
    const until = this.cpu + budget;
    if (this.cpu < this.rootCpu) this.scanRoots(Math.min(until, this.rootCpu));
    if (until < this.rootCpu) return;
    this.process.heap.markHeap((until - this.rootCpu) / this.markCost);
    this.recount();
  }

  /** Takes in what the heap has marked on its own account, as it does after a re-scan. */
  recount(): void {
    this.cpu = this.rootCpu + this.process.heap.marking.cpu * this.markCost;
  }

  private scanRoots(until: CpuSeconds): void {
    const { heap, globalsBytes } = this.process;
    const finished = until >= this.rootCpu;
    const reached = finished ? this.stackCount : Math.floor((until - this.fixedCpu) / this.stackCpu);
    if (reached > this.scannedStacks) {
      heap.scanStacks(this.scannedStacks, reached);
      this.scannedStacks = reached;
    }
    const globalsDone = finished
      ? 1
      : Math.min(1, (until - this.scannedStacks * this.stackCpu) / this.fixedCpu);
    this.rootWork = globalsBytes * globalsDone + (this.stackBytes * this.scannedStacks) / this.stackCount;
    this.cpu = until;
  }
}
