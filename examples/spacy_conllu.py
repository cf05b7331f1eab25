"""Parses one sentence a line with spaCy, and writes CoNLL-U.

usage: python spacy_conllu.py MODEL < TEXT > TREES
"""
import sys

import spacy

nlp = spacy.load(sys.argv[1], exclude=["ner"])


def one_sentence(line):
    """Left to itself, spaCy would divide some lines into several sentences."""
    doc = nlp.make_doc(" ".join(line.split()))
    for token in doc[1:]:
        token.is_sent_start = False
    return doc


sys.stdin.reconfigure(encoding="utf-8-sig", newline="\n")
sys.stdout.reconfigure(encoding="utf-8")
for doc in nlp.pipe(map(one_sentence, sys.stdin)):
    for token in doc:
        head = 0 if token.head == token else token.head.i + 1
        space = "" if token.whitespace_ else "SpaceAfter=No"
        fields = [token.text, token.lemma_, token.pos_, token.tag_, token.morph, head, token.dep_, "", space]
        print(token.i + 1, *(str(field) or "_" for field in fields), sep="\t")
    if len(doc) > 0:
        print()
