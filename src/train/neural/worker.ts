// The program of the CPU engine's workers.
import { Member, type Membership } from "./cpu_thread.ts";

(self as unknown as Worker).onmessage = ({ data }: MessageEvent<Membership>) =>
  new Member(data).helpUntilClosed();
