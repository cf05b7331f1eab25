import { serve } from "../remote.ts";
import { estimateLanguageModel } from "./language_model.ts";

serve(estimateLanguageModel);
