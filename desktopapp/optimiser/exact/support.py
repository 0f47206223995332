"""What the exact method does with each kind of unit and restriction."""

from desktopapp.domain.model import Blend, Pipe
from desktopapp.domain.model import restrictions as kinds
from desktopapp.domain.model.kinds import Support

SUPPORT = Support(
    handled=(
        *(Pipe, Blend),
        *(kinds.Choice, kinds.Carried, kinds.Barred, kinds.BatchSize, kinds.Duty, kinds.Coupling),
        *(kinds.LotSize, kinds.ProductLot, kinds.Pause, kinds.RunLength, kinds.NoStart),
        *(kinds.Price, kinds.RunningCost, kinds.InterfaceCost, kinds.StartCost, kinds.ReversalCost),
        *(kinds.Limit, kinds.Margin, kinds.Settling, kinds.Held),
    ),
    relaxed={kinds.Recovery: "It only removes schedules, and the replay refuses those."},
)
