
revises: granite-pa
from: 2026-08-01
usage:
  originating_access: {rates: [{rate: "0.02"}]}
