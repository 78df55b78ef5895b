"""Lower bounds on the cost of relaxation: cutting planes, and message passing on triangles."""
