/* The only program of a guest in boot.py. It prints what works, and powers off. */
#include <arpa/inet.h>
#include <net/if.h>
#include <stdio.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/reboot.h>
#include <sys/socket.h>
#include <unistd.h>

/* Whether QEMU's own gateway answers a ping. */
static int has_network(void)
{
	struct sockaddr_in own = { AF_INET, 0, { inet_addr("10.0.2.15") } };
	struct sockaddr_in gateway = { AF_INET, 0, { inet_addr("10.0.2.2") } };
	unsigned char packet[64] = { 8, 0, 0xf7, 0xff };
	struct timeval timeout = { 5, 0 };
	struct ifreq request = { .ifr_name = "eth0" };
	int fd = socket(AF_INET, SOCK_RAW, IPPROTO_ICMP);

	memcpy(&request.ifr_addr, &own, sizeof(own));
	if (ioctl(fd, SIOCSIFADDR, &request))
		return 0;
	request.ifr_flags = IFF_UP;
	ioctl(fd, SIOCSIFFLAGS, &request);
	sleep(1);
	setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &timeout, sizeof(timeout));
	sendto(fd, packet, 8, 0, (struct sockaddr *)&gateway, sizeof(gateway));
	return recv(fd, packet, sizeof(packet), 0) > 0;
}

int main(void)
{
	volatile double half = 0.5;

	mount("sysfs", "/sys", "sysfs", 0, NULL);
	printf("RESULT cores=%ld network=%d float=%g\n", sysconf(_SC_NPROCESSORS_ONLN), has_network(), half * 3);
	fflush(stdout);
	sleep(1);
	return reboot(RB_POWER_OFF);
}
