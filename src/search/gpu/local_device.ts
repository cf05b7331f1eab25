/** A device in this thread. Deno cannot survive its loss; see device_process.ts. */
import { Plan, PlanNode } from "../layout.ts";
import { chooseAdapter } from "./adapter.ts";
import { searchPlans } from "./batch.ts";
import type { DeviceModel, DeviceNetwork } from "./device_model.ts";
import { Kernels, type Launch } from "./kernels.ts";
import { Round, Status } from "./layout.ts";
import { scoreRequests } from "./network.ts";
import { type Device, type DeviceTotals, RequestKind, UNANSWERED } from "./requests.ts";

/** A plan whose one node is a literal, and that has no goal. */
const ONE_LITERAL = new Int32Array(Plan.Size + PlanNode.Size);
ONE_LITERAL[Plan.Length] = ONE_LITERAL[Plan.Goals] = ONE_LITERAL.length;
ONE_LITERAL[Plan.NodeCount] = 1;

export class LocalDevice implements Device {
  /** Undefined if there is no adapter worth using. */
  static async open(model: DeviceModel): Promise<LocalDevice | undefined> {
    const adapter = await chooseAdapter(model.settings.needsHardware);
    if (!adapter) return undefined;
    const kernels = await Kernels.open(adapter, model);
    // A driver may compile only on first use, and a broken one should show before any line waits.
    await searchPlans(kernels, [ONE_LITERAL]);
    kernels.readBacks = kernels.bytes = 0;
    return new LocalDevice(adapter.info.description, kernels, model.settings.networks);
  }

  private constructor(
    readonly name: string,
    readonly kernels: Kernels,
    readonly networks?: DeviceNetwork[],
  ) {}

  get totals(): DeviceTotals {
    return { readBacks: this.kernels.readBacks, bytes: this.kernels.bytes, hostSeconds: 0 };
  }

  async answer(work: RequestKind, records: Int32Array[]): Promise<Int32Array[]> {
    const answers = work === RequestKind.Search ? await searchPlans(this.kernels, records) : [];
    if (work === RequestKind.Rescore) {
      answers.push(...await scoreRequests(this.kernels, this.networks!, records));
    }
    if (work === RequestKind.Score) {
      for (const round of records) {
        answers.push(await this.#score(round));
      }
    }
    return answers.map((answer) => answer ?? UNANSWERED);
  }

  close(): void {
    this.kernels.device.destroy();
  }

  async #score(round: Int32Array): Promise<Int32Array | undefined> {
    const { kernels } = this, count = round[Round.Count], launches: Launch[] = [];
    if (round.length > kernels.arenaLimit) return undefined;
    for (let first = 0; first < count; first += 2 ** 16) {
      const size = Math.min(count - first, 2 ** 16),
        workgroups = Math.ceil(size / kernels.workgroupSize);
      launches.push({ kernel: "scoreListed", workgroups, arguments: [Round.Size + first, size] });
    }
    const sizes = { arena: round.length, atomics: Status.Size, counters: Status.Size };
    return await kernels.run([round], launches, sizes) && await kernels.read([[0, round.length]]);
  }
}
