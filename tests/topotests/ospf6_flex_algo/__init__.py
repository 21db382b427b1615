from lib.ospf6_sr.poll import eventually
eventually.__kwdefaults__["timeout"] = 20
