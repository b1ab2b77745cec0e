import type { MessagePort } from 'node:worker_threads';
import type { Reply } from '../../preload/api';
import { replyOf } from './failure';
import { runTask, type TaskName, type TaskParams } from './tasks';

export interface Assignment {
  name: TaskName;
  params: TaskParams<TaskName>;
  progress?: MessagePort;
}

export function work({ name, params, progress }: Assignment): Promise<Reply<unknown>> {
  return replyOf(() => runTask(name, params, (done) => progress?.postMessage(done)));
}
