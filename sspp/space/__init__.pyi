from .problem import FAR_NMI as FAR_NMI, Stance as Stance
from .reasons import CONFLICT as CONFLICT, SAFE as SAFE, Reason as Reason
