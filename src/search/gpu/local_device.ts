/**
 * A device that searches in this thread. Deno cannot survive its loss, so where it may, device_process.ts runs
 * this file as a program.
 */
import { Plan, PlanNode } from "../layout.ts";
import { chooseAdapter } from "./adapter.ts";
import { searchPlans } from "./batch.ts";
import type { DeviceModel, DeviceSettings } from "./device_model.ts";
import { serveDevice } from "./device_server.ts";
import { Kernels } from "./kernels.ts";
import { scoreRequests } from "./network.ts";
import { type Device, type DeviceTotals, RequestKind } from "./requests.ts";

/** A plan whose one node is a literal, and that has no goal. */
const ONE_LITERAL = new Int32Array(Plan.Size + PlanNode.Size);
ONE_LITERAL[Plan.Length] = ONE_LITERAL[Plan.Goals] = ONE_LITERAL.length;
ONE_LITERAL[Plan.NodeCount] = 1;

export class LocalDevice implements Device {
  /** Undefined if there is no adapter worth using. */
  static async open(model: DeviceModel, given?: GPUAdapter): Promise<LocalDevice | undefined> {
    const adapter = given ?? await chooseAdapter(model.settings.needsHardware);
    if (!adapter) return undefined;
    const kernels = await Kernels.open(adapter, model);
    const device = new LocalDevice(adapter.info.description, kernels, model.settings);
    // A driver may compile only on first use, and a broken one should show before any line waits.
    await device.answer(RequestKind.Search, [ONE_LITERAL]);
    kernels.readBacks = kernels.bytes = 0;
    return device;
  }

  private constructor(
    readonly name: string,
    readonly kernels: Kernels,
    readonly settings: DeviceSettings,
  ) {}

  get notice(): string | undefined {
    return this.kernels.notice;
  }

  get totals(): DeviceTotals {
    return { readBacks: this.kernels.readBacks, bytes: this.kernels.bytes, hostSeconds: 0 };
  }

  async answer(work: RequestKind, records: Int32Array[]): Promise<Int32Array[]> {
    const { kernels, settings: { layout, networks } } = this;
    const answers = work === RequestKind.Search
      ? await searchPlans(kernels, layout.stateSize, records)
      : await scoreRequests(kernels, networks!, records);
    return answers.map((answer) => answer ?? new Int32Array(0));
  }

  close(): void {
    this.kernels.device.destroy();
  }
}

if (import.meta.main) await serveDevice(LocalDevice.open);
