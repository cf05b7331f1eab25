import { serve } from "../worker_function.ts";
import { estimateLanguageModel } from "./language_model.ts";

serve(estimateLanguageModel);
