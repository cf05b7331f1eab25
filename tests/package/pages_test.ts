import { readPages, runBlocks, runnable } from "../docs/blocks.ts";
import { freshCheckout, testWithNpm } from "./checkout.ts";

for (const { page, blocks } of readPages()) {
  const chosen = runnable(blocks, "checkout");
  if (chosen.length === 0) continue;
  testWithNpm(`the commands in ${page} for a fresh checkout run`, async () => {
    using checkout = await freshCheckout();
    await runBlocks(chosen, checkout.shell(checkout.path));
  });
}
