"""A few hundred generated programs print the same interpreted and compiled."""
import os
import unittest

from compare import BATCH_SIZE, faults

HOST = os.path.join(os.environ["SWITCHYARD_BUILD"], "bin", "run-generated")


class GeneratedPrograms(unittest.TestCase):
    def test_every_level_agrees_with_the_interpreter(self):
        for first in range(0, 3 * BATCH_SIZE, BATCH_SIZE):
            self.assertEqual(faults(HOST, range(first, first + BATCH_SIZE)), [])


if __name__ == "__main__":
    unittest.main()
