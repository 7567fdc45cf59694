"""Private and trusted: the kinds of proof, the lines of files, and the verdict on them.

Every verdict rests on this folder, on ``_arith`` and on ``_text``, and on no other code of the
package. None of them needs Sage. The manual's page on the checker lists their files in the order of
reading.
"""
